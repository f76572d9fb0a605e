/** The command line. Each command is imported only when it runs, so that help and usage errors are immediate. */
import { Command, CommanderError, Option } from "commander"
import manifest from "../../package.json" with { type: "json" }
import { type BatchFlags, withBatchFlags, withWorkerFlags, type WorkerFlags } from "./batch/flags.ts"
import type { ConvertFlags } from "./convert.ts"
import * as flags from "./flags.ts"
import type { InfoFlags } from "./info.ts"
import { type ReconFlags, withReconFlags } from "./recon/flags.ts"
import type { SolveFlags } from "./solve.ts"
import { complain, type Terminal } from "./terminal.ts"
import type { ViewFlags } from "./view/view.ts"

const BAD_INPUT = 2

const RECON_EXAMPLES = `
Examples:
  schur recon scan.h5 -o image.nii.gz
  schur recon slices.mat -o slices.png --axes 0,1
  schur recon coils.npy -o image.npy --coil-axis 0
  schur recon kspace.cfl -o image.cfl --maps maps.cfl --penalty wavelet --tau 0.01
  schur recon first.mat -o image.png --pair second.mat --pair-shift-us 49 --dwell-us 50 --readout-axis 0

Where a file holds several arrays, a flag names one as in --maps scan.mat:csm.`

const SOLVE_EXAMPLE = `
A problem file:
  {
    "version": 1,
    "A": { "op": "fourier", "shape": [128, 128] },
    "b": { "file": "scan.mat", "variable": "kspace" },
    "penalties": [{ "F": { "op": "gradient", "shape": [128, 128] }, "p": 1, "tau": 0.01 }]
  }`

const BATCH_EXAMPLES = `
Examples:
  schur batch scans --out images --format nii.gz
  schur batch scan.mat --out sweep --penalty tv --tau-sweep 0.01,0.03,0.1
  schur batch /data/problems/*.json --out /data/solutions --queue redis://queue-host

A rerun skips what is finished and redoes what changed. The exit code is 3 if a job failed.`

/** The parser quotes an argument that it refuses, and after a slip that can be a URL with a password. */
const withoutUrls = (text: string, args: ReadonlyArray<string>): string =>
  args
    .map((arg) => arg.replace(/^--[\w-]+=/, ""))
    .filter((value) => /:\/\/|:.*@|^rediss?:/is.test(value))
    .sort((a, b) => b.length - a.length)
    .reduce((rest, url) => rest.replaceAll(url, "URL"), text)

/** Runs one command line, and gives its exit code. */
export const run = async (args: ReadonlyArray<string>, terminal: Terminal): Promise<number> => {
  let complaint: string | undefined
  let code = 0
  const conclude = (ending: number | string): void => {
    if (typeof ending === "string") complaint = ending
    else code = ending
  }
  const program = new Command("schur")
    .description("Regularized reconstruction for low-field MRI")
    .version(manifest.version)
    .option("--threads <count>", "threads for the solvers (default: one for each core, up to 8)", flags.count)
    .configureHelp({ showGlobalOptions: true })
    .exitOverride()
    .configureOutput({
      writeOut: (text) => terminal.stdout.write(text),
      writeErr: (text) => terminal.stderr.write(text),
      outputError: (text) => complain(terminal, withoutUrls(text, args).replace(/^error: /, "")),
    })

  program
    .command("demo")
    .description("simulate a rotating Halbach scanner, and compare GCGLS with GCGME")
    .option("-o, --out <dir>", "the folder for the pictures and the report", flags.path, "out/demo")
    .addOption(flags.alias("--output <dir>", "out"))
    .action(async ({ out }: { out: string }) => {
      const [{ demo }, { execute }] = await Promise.all([import("./demo/demo.ts"), import("./execute.ts")])
      complaint = await execute(demo(out, terminal), program.opts().threads)
    })

  const reconCommand = program
    .command("recon")
    .description("reconstruct an image from k-space, by default with nothing to tune")
    .argument("<kspace>", "centered k-space, in any format that can be read", flags.path)
    .requiredOption(
      "-o, --output <image>",
      "a .npy, .mat or .cfl file; for magnitudes .nii, .nii.gz or .png",
      flags.path,
    )
    .addOption(flags.alias("--out <image>", "output"))
    .addOption(flags.white())
    .option("--report <file>", "also write one HTML page with pictures, choices and warnings", flags.page)
    .option("--json", "print what was chosen, the objective, its history and the status as JSON")
  withReconFlags(reconCommand)
    .addHelpText("after", RECON_EXAMPLES)
    .action(async (input: string, options: ReconFlags) => {
      const [{ recon }, { execute }] = await Promise.all([import("./recon/recon.ts"), import("./execute.ts")])
      complaint = await execute(recon(input, options, terminal), program.opts().threads)
    })

  const viewCommand = program
    .command("view")
    .description("look at a scan and its reconstruction in a browser")
    .argument("[kspace]", "centered k-space (default: a simulated scan)", flags.path)
    .option("--port <number>", "the port on 127.0.0.1 (default: any that is free)", flags.port)
    .option("--no-open", "only print the address")
  withReconFlags(viewCommand).action(async (input: string | undefined, options: ViewFlags) => {
    const [{ view }, { threadsLayer }, { executeUntilStopped }] = await Promise.all([
      import("./view/view.ts"),
      import("./execute.ts"),
      import("./signals.ts"),
    ])
    conclude(await executeUntilStopped(view(input, options, terminal), threadsLayer(program.opts().threads)))
  })

  program
    .command("solve")
    .description("solve the inverse problem that a JSON file describes")
    .argument("<problem>", "a problem file; the paths in it are relative to it", flags.path)
    .requiredOption("-o, --output <x>", "a .npy, .mat, .cfl, .nii, .nii.gz or .png file", flags.path)
    .addOption(flags.alias("--out <x>", "output"))
    .addOption(flags.white())
    .option("--strict", "make every warning an error, and then write nothing")
    .option("--json", "print the objective, its history and the status as JSON")
    .addHelpText("after", SOLVE_EXAMPLE)
    .action(async (input: string, options: SolveFlags) => {
      const [{ solve }, { execute }] = await Promise.all([import("./solve.ts"), import("./execute.ts")])
      complaint = await execute(solve(input, options, terminal), program.opts().threads)
    })

  withBatchFlags(program.command("batch").description("reconstruct many scans, or solve many problem files"))
    .addHelpText("after", BATCH_EXAMPLES)
    .action(async (inputs: ReadonlyArray<string>, options: BatchFlags) => {
      const [{ batch }, { executeUntilStopped }] = await Promise.all([
        import("./batch/batch.ts"),
        import("./signals.ts"),
      ])
      conclude(await executeUntilStopped(batch(inputs, { ...options, threads: program.opts().threads }, terminal)))
    })

  withWorkerFlags(program.command("worker").description("do the jobs that schur batch --queue hands out")).action(
    async (folders: ReadonlyArray<string>, options: WorkerFlags) => {
      const [{ worker }, { executeUntilStopped }] = await Promise.all([
        import("./queue/worker.ts"),
        import("./signals.ts"),
      ])
      conclude(await executeUntilStopped(worker(folders, { ...options, threads: program.opts().threads }, terminal)))
    },
  )

  program
    .command("info")
    .description("list the arrays in a file, and what its header says")
    .argument("<file>", "a file in any format that can be read", flags.path)
    .option("--variable <name>", "show only this array")
    .addOption(flags.maxBytes())
    .option("--json", "print a list with one object for each array")
    .action(async (input: string, options: InfoFlags) => {
      const [{ info }, { execute }] = await Promise.all([import("./info.ts"), import("./execute.ts")])
      complaint = await execute(info(input, options, terminal))
    })

  program
    .command("convert")
    .description("write one array of a file in another format")
    .argument("<in>", "a file in any format that can be read", flags.path)
    .argument("[out]", "a .npy, .mat, .cfl, .nii, .nii.gz or .png file", flags.path)
    .option("-o, --output <out>", "the same, as a flag", flags.path)
    .addOption(flags.alias("--out <out>", "output"))
    .option("--variable <name>", "the array to read, where the file holds several")
    .addOption(flags.maxBytes())
    .option("--coil-axis <axis>", ".cfl: the axis to move to position 3 (default: from the input)", flags.axis)
    .option("--voxel-size-mm <list>", "NIfTI and PNG: the size of a voxel (default: from the input)", flags.voxelSize)
    .addOption(flags.white())
    .addOption(
      new Option("--part <name>", "NIfTI: what to keep of complex values (default: complex)").choices([
        "complex",
        "magnitude",
        "phase",
      ]),
    )
    .action(async (input: string, second: string | undefined, options: ConvertFlags & { output?: string }) => {
      const output = second ?? options.output
      if (!output || (second && options.output))
        return conclude("convert needs one output: as its second argument, or after -o.")
      const [{ convert }, { execute }] = await Promise.all([import("./convert.ts"), import("./execute.ts")])
      complaint = await execute(convert(input, output, options, terminal))
    })

  try {
    await program.parseAsync([...args], { from: "user" })
  } catch (error) {
    if (error instanceof CommanderError) return error.exitCode === 0 ? 0 : BAD_INPUT
    throw error
  }
  if (complaint === undefined) return code
  complain(terminal, complaint)
  return BAD_INPUT
}
