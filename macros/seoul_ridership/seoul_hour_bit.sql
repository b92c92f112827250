{{! An integer in which only the bit of this hour is set. }}
{{args "hour"}}
1 << {{hour}}
