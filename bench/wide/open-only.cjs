// The least that any run costs: Node opens the DuckDB file and runs one statement, by default `select 1`.
// It is CommonJS, since `require` loads the driver faster than `import` does.
const { DuckDBInstance } = require("@duckdb/node-api");

const [file, sql = "select 1"] = process.argv.slice(2);
DuckDBInstance.create(file).then(async (instance) => {
  const connection = await instance.connect();
  console.log(String((await connection.runAndReadAll(sql)).getRows()[0][0]));
  connection.closeSync();
  instance.closeSync();
});
