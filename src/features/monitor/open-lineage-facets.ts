export const PRODUCER = "urn:headway-sql";

const SCHEMAS = {
  parent: "1-0-1/ParentRunFacet",
  errorMessage: "1-0-1/ErrorMessageRunFacet",
  schema: "1-1-1/SchemaDatasetFacet",
  columnLineage: "1-2-0/ColumnLineageDatasetFacet",
  outputStatistics: "1-0-2/OutputStatisticsOutputDatasetFacet",
  dataQualityAssertions: "1-2-0/DataQualityAssertionsDatasetFacet",
};

/** A standard OpenLineage facet under its key, to be spread into `facets`. */
export function facet(key: keyof typeof SCHEMAS, fields: object): Record<string, object> {
  const [, name] = SCHEMAS[key].split("/");
  const _schemaURL = `https://openlineage.io/spec/facets/${SCHEMAS[key]}.json#/$defs/${name}`;
  return { [key]: { _producer: PRODUCER, _schemaURL, ...fields } };
}
