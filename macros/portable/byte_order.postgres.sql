{{args "text"}}
(({{text}}) collate "C")
