# Where Headway builds. Pick a target with --target. A value may read the environment, as in ${NAME} or
# ${NAME:-default}, so that no secret stands here.
target: duckdb

targets:
  # The file is $HEADWAY_DUCKDB_PATH, or else target/<name of the data folder>.duckdb.
  duckdb:
    type: duckdb

  # Connects as psql does, by PGHOST, PGPORT, PGUSER, PGPASSWORD, PGDATABASE and PGSSLMODE.
  postgres:
    type: postgres
    threads: 4

  # A Spark Thrift server, and a folder that both sides can reach.
  spark:
    type: spark
    host: ${HEADWAY_SPARK_HOST:-127.0.0.1}
    port: ${HEADWAY_SPARK_PORT:-10000}
    staging: ${HEADWAY_SPARK_STAGING:-target/spark-staging}
