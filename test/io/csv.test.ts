import { expect, test } from "vitest"
import { failure, read, utf16 } from "./files.ts"

const clean = "x [mm],B [mT]\n-1.5,47.25\n2,47.5\n"

test.each([
  clean,
  `\uFEFF${clean}`,
  utf16(clean.replaceAll(",", "\t").replaceAll("\n", "\r\n")),
  "x [mm];B [mT]\n-1,5;47,25\n2;47,5",
  "sep=;\nx [mm];B [mT];\n-1,5;47,25;\n;;\n2;47,5;",
  '"x [mm]","B [mT]"\n"-1,5","47,25"\n"2","47,5"',
  `Field map; probe 2\nTemperature,21.5\n\n${clean}\n\n`,
  `# made by a robot,\n# ${clean}# the end`,
  "x [mm],B [mT]\nmm,-\n#0,0\n-1.5,47.25\n2,47.5",
  "x,B\nmm,mT\n-1.5,47.25\n2,47.5",
  "time,x [mm],B [mT]\n12:00:01,-1.5,47.25\n12:00:02,2,47.5",
])("a table reads alike, however it was saved: %#", async (text) =>
  expect(await read("map.CSV", Buffer.from(text))).toMatchObject({
    shape: [2, 2],
    columns: ["x [mm]", "B [mT]"],
    re: [-1.5, 47.25, 2, 47.5],
  }),
)

test("names are optional, and missing values are NaN", async () => {
  const table = await read("a.csv", Buffer.from("1,,3\n4,NaN,#N/A\n7,8,9"))
  expect(table.re).toEqual([1, NaN, 3, 4, NaN, NaN, 7, 8, 9])
  expect(table).not.toHaveProperty("columns")
})

test("an empty column keeps its place if it has a name", async () =>
  expect((await read("a.csv", Buffer.from(",x,y,z\n,1,,\n"))).re).toEqual([1, NaN, NaN]))

test("an empty column within a grid keeps its place", async () =>
  expect((await read("a.csv", Buffer.from(",1,,2,\n,3,,4,"))).re).toEqual([1, NaN, 2, 3, NaN, 4]))

test.each([
  ["1,2+1i\n3,(4-2e-3j)", /line 1, cell 2: expected a number/],
  ["x,y\n1,2\n3", /line 3 has 1 cells, but line 2 has 2/],
  ["x,y\n1,2\n3,oops\n5,6", /line 3, cell 2: .*"oops"/],
  ["x,y\n1,2\nx,y\n5,6\n7,8", /line 3, cell 1/],
  ["x;y\n1,5;2.5", /line 2 has "1,5", but line 2 has "2\.5"/],
  ["x\ty\n1,234\t5", /"1,234" may mark decimals or thousands/],
  ["x;y\n1.234,5;1", /line 2, cell 1/],
  ["B\n47,5\n47,6", /may be one number or two/],
  [Buffer.from("x,B [µT]\n1,2", "latin1"), /not valid UTF-8/],
  ["x,y\n#DIV/0!,2\n3,4", /line 2, cell 1: .*#DIV/],
  ["x,y\n1,(2.5)", /line 2, cell 2/],
  ["only words", /no table of numbers/],
])("refusal %#", async (text, message) => expect((await failure("a.csv", Buffer.from(text))).message).toMatch(message))

test.each([
  ["B [mT]\n47.1\n47.2\nN/A\n47.4\n47.5\n47.6\n", [47.1, 47.2, NaN, 47.4, 47.5, 47.6]],
  ["B [mT]\nN/A\n47.2\nN/A\nN/A\n47.5\n", [NaN, 47.2, NaN, NaN, 47.5]],
  ["time,B\n10:01,1\n10:02,2\n# probe moved\n10:03,3\n10:04,4\n10:05,5\n", [1, 2, 3, 4, 5]],
  ["time,B\n10:01,1\n# probe moved\n# twice\n10:03,3\n10:04,4\n", [1, 3, 4]],
  ["time,x,B\n10:01,1,2\n10:02,N/A,N/A\n10:03,3,4\n10:04,5,6\n", [1, 2, NaN, NaN, 3, 4, 5, 6]],
  ["time,x,B\n10:01,1,2\n10:02,,\n10:03,3,4\n10:04,5,6\n", [1, 2, NaN, NaN, 3, 4, 5, 6]],
  ["time,x,B\n10:00,NA,NA\n10:01,1,2\n", [NaN, NaN, 1, 2]],
  ["NA,NA,NA\nNA,1,NA\n2,3,4\nNA,NA,NA\n", [NaN, NaN, NaN, NaN, 1, NaN, 2, 3, 4, NaN, NaN, NaN]],
])("no row is lost from %j", async (text, re) => {
  const table = await read("a.csv", Buffer.from(text))
  expect([table.re, table.warnings]).toEqual([re, undefined])
})

test("rows that text cuts off from the table are not lost in silence", async () =>
  expect(await read("a.csv", Buffer.from("B\n1\n2\nprobe lost\n4\n5\n6\n"))).toMatchObject({
    warnings: [{ code: "left-out", message: expect.stringContaining("2 from line 2") }],
  }))
