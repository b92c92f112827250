{{! One text for the way a record names its station, so that the match is found by a plain join. }}
{{args "found_in" file_slug="''" xml_name="''" stated_eva="null"}}
concat_ws('|', {{literal found_in}}, {{file_slug}}, coalesce({{xml_name}}, ''), coalesce(cast({{stated_eva}} as {{type "text"}}), ''))
