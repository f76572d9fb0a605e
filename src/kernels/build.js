// Compiles the kernels in both precisions, and writes them with their TypeScript signatures into one module.
import { Buffer } from "node:buffer"
import { createHash } from "node:crypto"
import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs"
import { basename } from "node:path"

const folder = new URL(".", import.meta.url)
const target = new URL("../runtime/machine/kernels.generated.ts", folder)
const sources = new Map(readdirSync(folder).map((name) => [name, readFileSync(new URL(name, folder), "utf8")]))

/** Each instance rewrites its static data, so the two precisions keep theirs apart, below the heap. */
const staticBase = { f64: 1024, f32: 32768 }

async function compile(real) {
  const { default: asc } = await import("assemblyscript/asc")
  let binary
  const flags =
    "-O3 --noAssert --runtime stub --enable simd,threads --importMemory --noExportMemory --sharedMemory --initialMemory 1 --maximumMemory 65536 --use abort="
  const { error, stderr } = await asc.main(
    ["index.ts", "-o", "kernels.wasm", "--memoryBase", String(staticBase[real]), ...flags.split(" ")],
    {
      // Decorators on functions are not TypeScript, so the source marks inlining with a comment that the linter can read.
      readFile: (path) =>
        sources
          .get(basename(path))
          ?.replace("type real = f64", `type real = ${real}`)
          .replaceAll("/* inline */", "@inline") ?? null,
      writeFile: (_name, contents) => (binary = Buffer.from(contents)),
    },
  )
  if (error) throw new Error(stderr.toString())
  const memoryImport = Buffer.from("\x03env\x06memory\x02\x03", "latin1")
  if (!binary.includes(memoryImport)) throw new Error("The kernels do not import a shared memory.")
  return { base64: binary.toString("base64"), sharedFlagAt: binary.indexOf(memoryImport) + memoryImport.length - 1 }
}

function signatures() {
  const exported = [...sources.get("index.ts").matchAll(/export \{([^}]*)\} from "\.\/(.*)"/g)]
  return exported.flatMap(([, names, file]) =>
    names.match(/\w+/g).map((name) => {
      const [, parameters] = sources.get(`${file}.ts`).match(new RegExp(`export function ${name}\\(([^)]*)\\)`))
      const own = parameters.match(/\w+(?=:)/g).slice(3)
      return `  ${name}: [${own.map((parameter) => `${parameter}: number`).join(", ")}]`
    }),
  )
}

const stamp = `// Generated from src/kernels, ${createHash("sha256")
  .update([...sources.values()].join())
  .digest("hex")}.`
if (!existsSync(target) || !readFileSync(target, "utf8").startsWith(stamp)) {
  const binaries = { float64: await compile("f64"), float32: await compile("f32") }
  const parts = [
    stamp,
    "export interface KernelArguments {",
    ...signatures(),
    "}",
    `export const kernelNames: ReadonlyArray<keyof KernelArguments> = ${JSON.stringify(signatures().map((line) => line.match(/\w+/)[0]))}`,
    `export const binaries = ${JSON.stringify(binaries)}`,
    "",
  ]
  writeFileSync(target, parts.join("\n"))
}
