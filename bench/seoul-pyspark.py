"""The peer for Seoul's long table: read the portal's JSON, unpivot by union all, write by JDBC.

Usage: seoul-pyspark.py FILE JDBC_URL JDBC_JAR, with PGUSER and PGPASSWORD in the environment.
"""

import os
import sys
from functools import reduce

from pyspark.sql import DataFrame, SparkSession, functions as F

HOURS = """midnight one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen
seventeen eighteen nineteen twenty twenty_one twenty_two twenty_three""".split()

# The rules of Headway's seeds that touch the generated file, so that both write the same rows.
RENAMED = {"당고개": "불암산", "총신대입구": "이수"}
NAMESAKES = ["신촌", "양평"]

file, url, jar = sys.argv[1:]
cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
spark = (
    SparkSession.builder.master(f"local[{cores}]")
    .config("spark.driver.extraClassPath", jar)
    .config("spark.driver.memory", "3g")
    .config("spark.driver.host", "127.0.0.1")
    .config("spark.ui.enabled", "false")
    .getOrCreate()
)

# A declared schema saves the pass that infers one, and the cache saves 23 readings of the file.
texts = [f"{key} string" for key in ("use_mon", "line_num", "sub_sta_nm", "work_dt")]
counts = [f"{hour}_{way}_num int" for hour in HOURS for way in ("ride", "alight")]
name = F.col("sub_sta_nm")
records = (
    spark.read.schema(f"DATA array<struct<{', '.join(texts + counts)}>>")
    .json(file, multiLine=True)
    .select(F.inline("DATA"))
    .repartition(cores)
    .withColumn("sub_sta_nm", F.substring_index(name, "(", 1))
    .withColumn("sub_sta_nm", F.when(name.isin(NAMESAKES), F.printf(F.lit("%s(%s)"), name, "line_num")).otherwise(name))
    .replace(RENAMED, subset="sub_sta_nm")
    .replace("9호선2~3단계", "9호선", subset="line_num")
    .cache()
)

hours = [
    records.select(
        F.col("use_mon").alias("use_ym"),
        F.col("line_num").alias("line_no"),
        name.alias("station_name"),
        F.lit(f"{hour:02}시-{hour + 1:02}시").alias("time_term"),
        F.col(f"{word}_ride_num").alias("pass_in"),
        F.col(f"{word}_alight_num").alias("pass_out"),
        F.to_date("work_dt", "yyyyMMdd").alias("reg_date"),
    )
    for hour, word in enumerate(HOURS)
]

reduce(DataFrame.unionAll, hours).write.jdbc(
    f"{url}?reWriteBatchedInserts=true",
    "public.pyspark_passengers_time",
    mode="overwrite",
    properties={
        "driver": "org.postgresql.Driver",
        "user": os.environ["PGUSER"],
        "password": os.environ.get("PGPASSWORD", ""),
        "batchsize": "10000",
        "numPartitions": str(cores),
    },
)
spark.stop()
