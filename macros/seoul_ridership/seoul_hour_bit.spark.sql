{{args "hour"}}
shiftleft(1, {{hour}})
