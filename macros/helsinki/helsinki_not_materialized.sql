{{! Has a CTE run again for each use, rather than kept in memory. }}
not materialized
