import { expect, test } from "vitest";
import { readId, writeId } from "../../console/ids.js";
import { readPastedList } from "../../console/pasted-list.js";

const idsOf = (text, splitting?) => {
  const { ids, problem } = readPastedList(text, splitting);
  return problem ?? ids.map(({ id, warning }) => (warning ? `${id} (${warning})` : id));
};

test.each([
  "ann, bob, zoë",
  "ann;bob;zoë;",
  "ann，bob、zoë",
  "ann\tbob\tzoë\r\n",
  "\uFEFFann \r\n\r\n\u00A0bob\u200B\r\n\u202Azoë\u202C\r\n",
  "ann\rbob\rzoë",
  "ann\t\t\nbob\t\t\n\t\t\nzoë\t\t",
  "ann,\nbob,\nzoë,",
  "ann, bob,\nzoë",
  '"ann","bob", "zoë"',
  "“ann”, “bob”, “zoë”",
  "ann\nbob\nann\nzoë\nbob ",
])("%j is three ids", (text) => expect(idsOf(text)).toEqual(["ann", "bob", "zoë"]));

test("ids are not folded or read as numbers, and quotes keep them exactly", () => {
  expect(idsOf("Ann\nann\nzoe\u0308\nzo\u00EB\n007\nauth0|5f\n1e5")).toEqual([
    "Ann",
    "ann",
    "zoe\u0308",
    "zo\u00EB",
    "007",
    "auth0|5f",
    "1e5",
  ]);
  expect(idsOf('"dave ", "cn=a,dc=b", "a""b"')).toEqual(["dave  (has a space)", "cn=a,dc=b", 'a"b']);
});

test("lines with commas are not guessed at", () => {
  const text = "cn=ann,dc=x\ncn=bob,dc=x";
  expect(idsOf(text)).toContain("Choose how to read them");
  expect(idsOf(text, "lines")).toEqual(["cn=ann,dc=x", "cn=bob,dc=x"]);
  expect(idsOf("a,b\nc,d", "commas")).toEqual(["a", "b", "c", "d"]);
});

test.each([
  "1,234",
  "998\n999\n1,000",
  "12,34,567",
  "1234,00",
  "1,234; 5,678",
  "1,234, 5,678",
  "1,234\t5,678",
  "100,200,300",
  "Smith, Ann",
  "bob\nsmith,ann\ncy",
  "cn=ann,ou=staff,dc=x",
  "1001,ann,ann@example.com",
])("%j can be read in two ways, so it gives no id until one is chosen", (text) => {
  const { ids, problem, readings } = readPastedList(text);
  expect([ids, problem]).toEqual([[], expect.stringContaining("can be read in more than one way")]);
  const results = readings.map((reading) => JSON.stringify(readPastedList(text, reading).ids));
  expect(new Set(results).size).toBeGreaterThan(1);
});

test("a number with commas is read as the administrator says", () => {
  expect(idsOf("1,234", "commas")).toEqual(["1", "234"]);
  expect(idsOf("1,234", "lines")).toEqual(["1,234 (looks like a formatted number)"]);
  expect(idsOf("999\n1,234\n12,34,567\n1,000,000", "numbers")).toEqual(["999", "1234", "1234567", "1000000"]);
  // A choice that was made for another text does not answer for this one.
  expect(idsOf("smith,ann", "numbers")).toContain("Choose how to read it");
});

test.each(["1, 234", "1001,1002,1003", "a@x.org,b@x.org", '"a","b"'])("%j can only be a list", (text) => {
  expect(idsOf(text)).toEqual(text.replaceAll('"', "").split(/, ?/));
});

test.each(["uid", "sub", "userPrincipalName", "sAMAccountName", "objectGUID", "user_id", "Email Address", "UPN"])(
  "%s is taken for a heading",
  (heading) => expect(idsOf(`${heading}\nann`)).toEqual([`${heading} (looks like a column's heading)`, "ann"]),
);

test("a heading in any language, and a total, stand out from ids of one shape", () => {
  expect([idsOf("uid\n"), idsOf("member")]).toEqual([["uid (looks like a column's heading)"], ["member"]]);
  expect(idsOf("Kennung\n17")).toEqual(["Kennung (looks like a column's heading)", "17"]);
  expect(idsOf("a@x.org\nb@x.org\nTotal")).toEqual(["a@x.org", "b@x.org", "Total (is unlike the other ids)"]);
});

test.each([
  ["1001\tAnn\tann@x.org", "Line 1 has 3 columns."],
  ["ann\nbob\tBob B\n", "Line 2 has 2 columns."],
  ["1001\n\n1.23457E+17", "Line 3 has 1.23457E+17, a number that a spreadsheet shortened."],
  ["1,23457E+17", "a number that a spreadsheet shortened."],
  ["ann\nzo\uFFFD", "Line 2 has a character that was damaged in copying."],
  ['"ann\nbob"', "Line 1 has a line break or a tab inside quotes."],
  ['ann\n"bob', "Line 2 has a quotation mark without its partner"],
])("%j is refused", (text, message) => expect(idsOf(text)).toContain(message));

test.each([
  ["User ID", "looks like a column's heading"],
  ["ann bob", "has a space"],
  ["an\u200Bn", "has an invisible character"],
  ["1.234", "looks like a formatted number"],
  ["1\u202F234", "looks like a formatted number"],
  ["1234.0", "looks like a formatted number"],
  ["１２３", "has a full-width letter or digit"],
  ["'007", "starts with an apostrophe"],
  ["#N/A", "looks like an empty or failed cell"],
  ["```csv", "has a bracket or a backtick"],
  ["cn=ann", "looks like a part of a longer id"],
])("%j gets a warning", (id, warning) => expect(idsOf(`${id}\nzoe`)).toEqual([`${id} (${warning})`, "zoe"]));

test("a field trims its id, and can still hold any id", () => {
  expect(readId(" dave\u00A0")).toBe("dave");
  for (const id of ["dave", "dave ", '"dave"', ' a"b', " "]) expect(readId(writeId(id))).toBe(id);
});
