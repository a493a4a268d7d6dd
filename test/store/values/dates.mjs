import assert from "node:assert/strict";
import { between, gt, gte, lt, lte } from "inlaid/store";
import { make, model } from "./support.mjs";

const { Diary, Meeting, Moment } = model;
const at = (iso) => new Date(iso);

export default function (test, { dialect }) {
  const timestamp = dialect === "mysql" ? "datetime(6)" : "timestamp";
  const instant = dialect === "postgres" ? "timestamptz" : timestamp;
  const meetings = (starts = timestamp) =>
    `id int primary key, starts ${starts}, instant ${instant}, held date, rough ${timestamp.replace(/(\(6\))?$/, "(0)")}`;
  /** A timestamp to the minute, as its column shows it. */
  const shown = (column) => `substr(cast(${column} as ${dialect === "mysql" ? "char" : "text"}), 1, 16)`;

  test("a date column that is mapped as a string reads alike everywhere", async ({ store, table }) => {
    await table("Diary", `id int primary key, born date, opens time(6), seen ${timestamp}, undeclared date`, [
      "1, '2022-11-11', '08:15:30.500000', '2022-11-11 10:00:00.123450', '2022-11-11'",
    ]);
    const theirs = {
      id: 1,
      born: "2022-11-11",
      opens: "08:15:30.5",
      seen: "2022-11-11 10:00:00.12345",
      undeclared: "2022-11-11",
    };
    const ours = {
      id: 2,
      born: "0099-01-02",
      opens: "23:00:00",
      seen: "2021-10-03 02:15:00",
      undeclared: "2021-10-03",
    };
    await store.insert(make(Diary, { ...ours, opens: "23:00", seen: "2021-10-03T02:15:00.000" }));
    assert.deepEqual(await store.findAll(Diary, { orderBy: { id: "asc" } }), [make(Diary, theirs), make(Diary, ours)]);
    for (const where of [theirs, ours]) assert.equal(await store.count(Diary, { where }), 1);
    assert.equal(await store.count(Diary, { where: { seen: [theirs.seen, ours.seen] } }), 2);
  });

  test("timeZone places the timestamps that have no zone, and nothing else", async ({
    storeWith,
    table,
    cells,
    query,
  }) => {
    await table("Meeting", meetings());
    const store = storeWith({ timeZone: "America/New_York" });
    const [summer, winter] = ["2024-07-01T02:30:00.123Z", "2024-01-01T02:30:00Z"].map((iso, id) =>
      make(Meeting, { id, starts: at(iso), instant: at(iso), held: at(iso.slice(0, 10)) }),
    );
    await store.insert([summer, winter]);
    assert.deepEqual(await cells(`select ${shown("starts")} from Meeting order by id`), [
      "2024-06-30 22:30",
      "2023-12-31 21:30",
    ]);
    assert.deepEqual(await store.findAll(Meeting, { orderBy: { id: "asc" } }), [summer, winter]);
    const inUtc = await storeWith({}).find(Meeting, 0);
    assert.deepEqual(
      [inUtc.starts, inUtc.instant, inUtc.held],
      [at("2024-06-30T22:30:00.123Z"), summer.instant, summer.held],
    );
    for (const starts of [summer.starts, [summer.starts, at(0)]])
      assert.equal(await store.count(Meeting, { where: { starts } }), 1);
    const since = (date) => store.count(Meeting, { where: (eb, column) => eb(column("starts"), ">=", date) });
    assert.deepEqual([await since(summer.starts), await since(new Date(+summer.starts + 1))], [1, 0]);
    assert.deepEqual(store.hydrate(Meeting, await query("select * from Meeting order by id")), [summer, winter]);
  });

  test("a time that the clocks skip or repeat reads with the offset from before the change", async ({
    storeWith,
    table,
    cells,
  }) => {
    const walls = ["2024-03-31 02:30:00", "2024-03-31 03:30:00", "2024-10-27 02:30:00", "2024-10-27 03:00:00"];
    await table(
      "Moment",
      `id ${timestamp} primary key, note text`,
      walls.map((wall, note) => `'${wall}', '${note}'`),
    );
    await table("MomentItem", `id int primary key, owner_id ${timestamp}`);
    const store = storeWith({ timeZone: "Europe/Berlin" });
    const moments = await store.findAll(Moment, { orderBy: { id: "asc" } });
    assert.deepEqual(
      moments.map(({ id }) => id),
      ["2024-03-31T01:30Z", "2024-03-31T01:30Z", "2024-10-27T00:30Z", "2024-10-27T02:00Z"].map(at),
    );
    await store.remove(moments[0]);
    await assert.rejects(
      store.remove(make(Moment, { id: at("2024-10-27T01:30Z") })),
      /the hour that the clocks of Europe\/Berlin repeat/,
    );
    assert.deepEqual(await cells("select note from Moment order by note"), ["1", "2", "3"]);

    await table("Meeting", meetings());
    await store.insert(make(Meeting, { id: 1, starts: at("2024-10-27T01:30Z") }));
    assert.deepEqual(await cells(`select ${shown("starts")} from Meeting`), ["2024-10-27 02:30"]);
  });

  test("timeZone must name a zone", ({ storeWith }) => {
    for (const timeZone of ["Mars/Olympus", "", 2, null])
      assert.throws(() => storeWith({ timeZone }), { name: "StoreError", message: /"timeZone" must name a time zone/ });
  });

  test("secondPrecision cuts what the column has no room for", async ({ store, table }) => {
    await table("Meeting", meetings());
    const rough = at("2024-12-31T23:59:59.999Z");
    await store.insert(make(Meeting, { id: 1, rough }));
    assert.equal(await store.count(Meeting, { where: { rough: lt(rough) } }), 1);
    assert.deepEqual((await store.findAll(Meeting, { where: { rough } }))[0].rough, at("2024-12-31T23:59:59Z"));
  });

  test("a Date keeps the microseconds that it was read with, until it is set", async ({ store, table, cells }) => {
    await table("Meeting", meetings(), ["1, '2024-01-01 00:00:00.123456', null, null, null"]);
    const { starts } = await store.find(Meeting, 1);
    assert.deepEqual(starts, at("2024-01-01T00:00:00.123Z"));
    await store.insert(make(Meeting, { id: 2, starts }));
    starts.setUTCSeconds(1);
    await store.insert(make(Meeting, { id: 3, starts }));
    assert.deepEqual(await cells("select id from Meeting where starts = '2024-01-01 00:00:00.123456' order by id"), [
      "1",
      "2",
    ]);
    assert.deepEqual(await cells("select id from Meeting where starts = '2024-01-01 00:00:01.123'"), ["3"]);
  });

  const SPELLINGS = ["'2024-01-01 10:00:0#'", "'2024-01-01 10:00:0#.000000'"];
  if (dialect === "sqlite") SPELLINGS.push("'2024-01-01T10:00:0#'", "'2024-01-01T09:00:0#.000Z'", "170409960#000");

  for (const spelling of SPELLINGS) {
    test(`dates are compared as times: ${spelling}`, async ({ storeWith, table }) => {
      const rows = [0, 1, 2].map((second) => `${second}, ${spelling.replace("#", second)}, null, null, null`);
      await table("Meeting", meetings(), rows);
      const store = storeWith({ timeZone: "Europe/Berlin" });
      const middle = at("2024-01-01T09:00:01Z");
      const counts = [];
      for (const starts of [middle, lt(middle), lte(middle), gt(middle), gte(middle), between(middle, middle)])
        counts.push(await store.count(Meeting, { where: { starts } }));
      assert.deepEqual(counts, [1, 1, 2, 1, 2, 1]);
    });
  }

  if (dialect !== "postgres") return;

  test("a column that has a zone keeps the instant, whatever the mapping and timeZone say", async ({
    storeWith,
    table,
  }) => {
    await table("Meeting", meetings("timestamptz"));
    const meeting = make(Meeting, { id: 1, starts: at("2024-10-27T01:30Z") });
    await storeWith({ timeZone: "Europe/Berlin" }).insert(meeting);
    for (const timeZone of ["Europe/Berlin", "UTC"])
      assert.deepEqual(await storeWith({ timeZone }).findAll(Meeting), [meeting]);
  });

  test("years before 1 and after 9999 are read, and infinity is refused", async ({ store, table }) => {
    const rows = ["0044-03-15 12:00 BC", "12345-01-01", "infinity"].map(
      (text, id) => `${id}, '${text}', null, null, null`,
    );
    await table("Meeting", meetings(), rows);
    assert.deepEqual((await store.find(Meeting, 0)).starts, at("-000043-03-15T12:00Z"));
    assert.deepEqual((await store.find(Meeting, 1)).starts, at("+012345-01-01T00:00Z"));
    await assert.rejects(store.find(Meeting, 2), /"infinity" in the column starts is no date/);
  });
}
