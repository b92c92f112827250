{{args "relation" "text" "separator"}}
select whole.*, pieces.piece, pieces.piece_index + 1 as piece_number
from {{relation}} as whole,
  lateral posexplode(split(nullif({{text}}, ''), '\\Q' || {{literal separator}} || '\\E')) as pieces (piece_index, piece)
