{{! Spark never keeps a CTE, and has no word for it. }}
