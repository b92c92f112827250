// The least that any run costs: Node opens the DuckDB file and runs one statement, by default `select 1`.
import { DuckDBInstance } from "@duckdb/node-api";

const [file, sql = "select 1"] = process.argv.slice(2);
const instance = await DuckDBInstance.create(file);
const connection = await instance.connect();
console.log(String((await connection.runAndReadAll(sql)).getRows()[0][0]));
connection.closeSync();
instance.closeSync();
