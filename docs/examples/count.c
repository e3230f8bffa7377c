/* Counts the examples that a query covers: count DATA EXAMPLES QUERY [MODE] */
#include <hotpack/hotpack.h>
#include <stdio.h>

int main(int count, char** words) {
  if (count < 4) return 2;
  hotpack_engine* engine = NULL;
  hotpack_batch* batch = NULL;
  hotpack_coverage* coverage = NULL;
  size_t covered = 0;

  hotpack_status status = hotpack_engine_create(&engine);
  if (!status && count > 4) status = hotpack_engine_set_option(engine, "mode", words[4]);
  if (!status) status = hotpack_engine_load(engine, words[1]);
  if (!status) status = hotpack_engine_load_examples(engine, words[2]);
  if (!status) status = hotpack_batch_create(engine, &batch);
  if (!status) status = hotpack_batch_add(batch, words[3]);
  if (!status) status = hotpack_engine_cover(engine, batch, 0, &coverage);
  if (!status) status = hotpack_coverage_covered_count(coverage, 0, &covered);

  if (status) {
    fprintf(stderr, "%s\n", hotpack_last_error());
  } else {
    printf("covers %zu\n", covered);
  }
  hotpack_coverage_destroy(coverage);
  hotpack_batch_destroy(batch);
  hotpack_engine_destroy(engine);
  return status ? 2 : 0;
}
