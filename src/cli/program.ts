/** The command line. Each command is imported only when it runs, so that help and usage errors are immediate. */
import { Command, CommanderError, Option } from "commander"
import manifest from "../../package.json" with { type: "json" }
import type { ConvertFlags } from "./convert.ts"
import * as flags from "./flags.ts"
import type { InfoFlags } from "./info.ts"
import type { ReconFlags } from "./recon.ts"
import type { SolveFlags } from "./solve.ts"
import { complain, type Terminal } from "./terminal.ts"

const BAD_INPUT = 2
const WAVELETS = ["haar", ...Array.from({ length: 9 }, (_, i) => `db${i + 2}`)]

const RECON_EXAMPLES = `
Examples:
  schur recon scan.mat -o plain.png
  schur recon scan.mat -o image.npy --penalty wavelet --tau 0.01
  schur recon slices.mat -o slices.png --axes 0,1 --penalty tv --tau 0.01`

const SOLVE_EXAMPLE = `
A problem file:
  {
    "version": 1,
    "A": { "op": "fourier", "shape": [128, 128] },
    "b": { "file": "scan.mat", "variable": "kspace" },
    "penalties": [{ "F": { "op": "gradient", "shape": [128, 128] }, "p": 1, "tau": 0.01 }]
  }`

/** Runs one command line, and gives its exit code. */
export const run = async (args: ReadonlyArray<string>, terminal: Terminal): Promise<number> => {
  let complaint: string | undefined
  const program = new Command("schur")
    .description("Regularized reconstruction for low-field MRI")
    .version(manifest.version)
    .exitOverride()
    .configureOutput({
      writeOut: (text) => terminal.stdout.write(text),
      writeErr: (text) => terminal.stderr.write(text),
      outputError: (text) => complain(terminal, text.replace(/^error: /, "")),
    })

  program
    .command("demo")
    .description("simulate a rotating Halbach scanner, and compare GCGLS with GCGME")
    .option("--out <dir>", "the folder for the pictures and the report", flags.path, "out/demo")
    .action(async ({ out }: { out: string }) => {
      const [{ demo }, { execute }] = await Promise.all([import("./demo/demo.ts"), import("./execute.ts")])
      complaint = await execute(demo(out, terminal))
    })

  program
    .command("recon")
    .description("reconstruct an image from centered Cartesian k-space")
    .argument("<kspace>", "a .npy or .mat file", flags.path)
    .requiredOption("-o, --output <image>", "a .npy file (complex values) or a .png file (magnitudes)", flags.path)
    .option("--variable <name>", "the array to read, where the file holds several")
    .option("--axes <list>", "the k-space axes, counted from 0 (default: all)", flags.axes)
    .option("--mask <file>", "1 where a sample was measured (default: wherever k-space is not 0)", flags.path)
    .addOption(
      new Option("--penalty <name>", "the regularizer (default: wavelet with --tau, else none)").choices([
        "none",
        "wavelet",
        "tv",
      ]),
    )
    .option("--tau <weight>", "the weight of the penalty, in the data's units", flags.weight)
    .option("--p <exponent>", "the exponent of the penalty, above 0 and at most 2 (default: 1)", flags.exponent)
    .addOption(new Option("--wavelet <family>", "the wavelet (default: db4)").choices(WAVELETS))
    .option("--levels <count>", "the wavelet's levels (default: from the image's size)", flags.levels)
    .addOption(
      new Option("--solver <name>", "the method (default: from the problem)").choices(["irls", "gcgls", "gcgme"]),
    )
    .option("--iterations <count>", "the most steps to take; outer steps for irls", flags.count)
    .option("--json", "print the objective, its history and the status as JSON")
    .addHelpText("after", RECON_EXAMPLES)
    .action(async (input: string, options: ReconFlags) => {
      const [{ recon }, { execute }] = await Promise.all([import("./recon.ts"), import("./execute.ts")])
      complaint = await execute(recon(input, options, terminal))
    })

  program
    .command("solve")
    .description("solve the inverse problem that a JSON file describes")
    .argument("<problem>", "a problem file; the paths in it are relative to it", flags.path)
    .requiredOption("-o, --output <x>", "a .npy, .mat, .cfl, .nii, .nii.gz or .png file", flags.path)
    .option("--json", "print the objective, its history and the status as JSON")
    .addHelpText("after", SOLVE_EXAMPLE)
    .action(async (input: string, options: SolveFlags) => {
      const [{ solve }, { execute }] = await Promise.all([import("./solve.ts"), import("./execute.ts")])
      complaint = await execute(solve(input, options, terminal))
    })

  program
    .command("info")
    .description("list the arrays in a file, and what its header says")
    .argument("<file>", "a file in any format that can be read", flags.path)
    .option("--variable <name>", "show only this array")
    .option("--json", "print a list with one object for each array")
    .action(async (input: string, options: InfoFlags) => {
      const [{ info }, { execute }] = await Promise.all([import("./info.ts"), import("./execute.ts")])
      complaint = await execute(info(input, options, terminal))
    })

  program
    .command("convert")
    .description("write one array of a file in another format")
    .argument("<in>", "a file in any format that can be read", flags.path)
    .argument("<out>", "a .npy, .mat, .cfl, .nii, .nii.gz or .png file", flags.path)
    .option("--variable <name>", "the array to read, where the file holds several")
    .option("--coil-axis <axis>", ".cfl: the axis to move to position 3 (default: from the input)", flags.axis)
    .option("--voxel-size-mm <list>", "NIfTI: the size of a voxel (default: from the input)", flags.voxelSize)
    .addOption(
      new Option("--part <name>", "NIfTI: what to keep of complex values (default: complex)").choices([
        "complex",
        "magnitude",
        "phase",
      ]),
    )
    .action(async (input: string, output: string, options: ConvertFlags) => {
      const [{ convert }, { execute }] = await Promise.all([import("./convert.ts"), import("./execute.ts")])
      complaint = await execute(convert(input, output, options, terminal))
    })

  try {
    await program.parseAsync([...args], { from: "user" })
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT
    throw error
  }
  if (complaint === undefined) return 0
  complain(terminal, complaint)
  return BAD_INPUT
}
