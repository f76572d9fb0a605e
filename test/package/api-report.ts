import { join } from "node:path"
import ts from "typescript"
import { manifest } from "./consumer.ts"

/** Every export of an installed package with its declaration, and then the unexported types that those mention. */
export const apiReport = (folder) => {
  const entries = Object.entries(manifest.exports).flatMap(([path, { types }]) =>
    types ? [[`schur${path.slice(1)}`, join(folder, types)]] : [],
  )
  const program = ts.createProgram(
    entries.map(([, file]) => file),
    { module: ts.ModuleKind.NodeNext, types: [], skipLibCheck: true },
  )
  const checker = program.getTypeChecker()
  const printer = ts.createPrinter({ removeComments: true })
  const resolve = (symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)
  const isOwn = (node) => node.getSourceFile().fileName.startsWith(join(folder, "dist"))
  const [exported, mentioned] = [new Set(), new Set()]

  const noteMentions = (node) => {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node)
    const [declaration] = (symbol && resolve(symbol).declarations) || []
    const statement = declaration && (ts.isVariableDeclaration(declaration) ? declaration.parent.parent : declaration)
    if (
      statement?.parent &&
      ts.isSourceFile(statement.parent) &&
      !ts.isModuleDeclaration(statement) &&
      isOwn(statement)
    )
      mentioned.add(resolve(symbol))
    ts.forEachChild(node, noteMentions)
  }
  // The bundler numbers names that collide, in an order that means nothing.
  const print = ({ declarations }) =>
    declarations
      .map(
        (node) => (
          noteMentions(node),
          printer.printNode(ts.EmitHint.Unspecified, node, node.getSourceFile()).replace(/\$\d+/g, "")
        ),
      )
      .join("\n")
  const list = (module, prefix) =>
    checker
      .getExportsOfModule(module)
      .toSorted((a, b) => (a.name < b.name ? -1 : 1))
      .flatMap((alias) => {
        const symbol = resolve(alias)
        if (!isOwn(symbol.declarations[0])) return `// ${prefix}${alias.name}\n(from another package)`
        if (symbol.flags & ts.SymbolFlags.Module) return list(symbol, `${prefix}${alias.name}.`)
        exported.add(symbol)
        return `// ${prefix}${alias.name}\n${print(symbol)}`
      })

  const sections = entries.flatMap(([name, file]) =>
    list(checker.getSymbolAtLocation(program.getSourceFile(file)), `${name}: `),
  )
  const hidden = []
  for (const symbol of mentioned) if (!exported.has(symbol)) hidden.push(print(symbol))
  return [...sections, "// Not exported, but part of the types above", ...hidden.sort(), ""].join("\n")
}
