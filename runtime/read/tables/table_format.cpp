#include "runtime/read/tables/table_format.hpp"

namespace hotpack::runtime {

void read_as(TableFormat format, wam::Source source, const TableRequest& request) {
  const wam::Place start{source.name(), {}};
  try {
    format(std::move(source), request);
  } catch (const wam::ReadFailure& failure) {
    throw wam::SourceError(start, std::string("cannot read this file: ") + failure.what());
  } catch (const wam::ClauseError& error) {
    throw wam::SourceError(start, error.what());
  }
}

}  // namespace hotpack::runtime
