// Opens a Parquet file with Arrow's own reader, and hands it on as a C stream.
#include <arrow/c/bridge.h>
#include <arrow/memory_pool.h>
#include <arrow/record_batch.h>
#include <parquet/arrow/reader.h>

#include "runtime/read/parquet/entry_point.hpp"

namespace {

// Keeps the file's reader alive, and lets no exception into the C interface.
class FileBatches final : public arrow::RecordBatchReader {
 public:
  FileBatches(std::unique_ptr<parquet::arrow::FileReader> file,
              std::unique_ptr<arrow::RecordBatchReader> batches)
      : file_(std::move(file)), batches_(std::move(batches)) {}

  std::shared_ptr<arrow::Schema> schema() const override { return batches_->schema(); }

  arrow::Status ReadNext(std::shared_ptr<arrow::RecordBatch>* batch) override try {
    ARROW_RETURN_NOT_OK(batches_->ReadNext(batch));
    // The stream's reader trusts sizes and offsets, which a damaged file may have wrong.
    return *batch ? (*batch)->ValidateFull() : arrow::Status::OK();
  } catch (const std::exception& failure) {
    return arrow::Status::IOError(failure.what());
  }

 private:
  std::unique_ptr<parquet::arrow::FileReader> file_;
  std::unique_ptr<arrow::RecordBatchReader> batches_;
};

// It starts no threads, so that a host may still fork, and its memory serves the facts afterwards.
arrow::Status export_file(const char* path, ArrowArrayStream* stream) try {
  constexpr std::int64_t kBatchRows = 16'384;
  parquet::ReaderProperties reading(arrow::system_memory_pool());
  reading.enable_buffered_stream();
  reading.set_page_checksum_verification(true);
  parquet::ArrowReaderProperties converting(false);
  converting.set_pre_buffer(false);
  converting.set_batch_size(kBatchRows);
  converting.set_arrow_extensions_enabled(true);
  // In nanoseconds, the old timestamps of Spark and Hive would wrap round outside 1677 to 2262.
  converting.set_coerce_int96_timestamp_unit(arrow::TimeUnit::MICRO);
  parquet::arrow::FileReaderBuilder builder;
  ARROW_RETURN_NOT_OK(builder.OpenFile(path, false, reading));
  ARROW_ASSIGN_OR_RAISE(auto file,
                        builder.memory_pool(arrow::system_memory_pool())->properties(converting)->Build());
  ARROW_ASSIGN_OR_RAISE(auto batches, file->GetRecordBatchReader());
  return arrow::ExportRecordBatchReader(std::make_shared<FileBatches>(std::move(file), std::move(batches)),
                                        stream);
} catch (const std::exception& failure) {
  return arrow::Status::IOError(failure.what());
}

}  // namespace

extern "C" [[gnu::visibility("default")]] bool hotpack_open_parquet(const char* path,
                                                                    ArrowArrayStream* stream,
                                                                    std::string* failure) {
  const arrow::Status status = export_file(path, stream);
  *failure = status.message();
  return status.ok();
}

static_assert(std::is_same_v<decltype(&hotpack_open_parquet), hotpack::runtime::parquet::Open>);
