{{! The same reconciliation, for a mart that has only the transfer stations. }}
{{args "model"}}
{{test_reconciles_with_seoul_source model=model source_filter=(is_seoul_hub)}}
