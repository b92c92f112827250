{{args "relation" "text" "separator"}}
select whole.*, pieces.piece, cast(pieces.piece_number as integer) as piece_number
from {{relation}} as whole
cross join lateral unnest(string_to_array({{text}}, {{literal separator}})) with ordinality as pieces (piece, piece_number)
