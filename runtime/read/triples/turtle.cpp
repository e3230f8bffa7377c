// Turtle and N-Triples, through serd.
#include <absl/strings/ascii.h>
#include <absl/strings/str_replace.h>
#include <fmt/core.h>
#include <serd/serd.h>

#include <cstdio>

#include "runtime/read/triples/triple_file.hpp"

namespace hotpack::runtime {
namespace {

std::string_view text_of(const SerdNode& node) {
  return {reinterpret_cast<const char*>(node.buf), node.n_bytes};
}

class TurtleReader {
 public:
  TurtleReader(wam::Source& source, RdfNames& names, const TripleSink& sink)
      : source_(source), names_(names), sink_(sink), file_(names.next_file()) {}

  void read() {
    const std::unique_ptr<SerdReader, decltype(&serd_reader_free)> reader(
        serd_reader_new(SERD_TURTLE, this, nullptr, on_base, on_prefix, on_triple, nullptr),
        serd_reader_free);
    serd_reader_set_strict(reader.get(), true);
    serd_reader_set_error_sink(reader.get(), on_error, this);
    // It gets a byte at a time, so that the place is known when a triple is refused.
    const SerdStatus status =
        serd_reader_read_source(reader.get(), next_byte, [](void* /*self*/) { return 0; }, this, nullptr, 1);
    if (failure_) std::rethrow_exception(failure_);
    if (status > SERD_FAILURE || (status == SERD_FAILURE && !has_ended_))
      fail("this is not Turtle or N-Triples");
  }

 private:
  // No exception may pass through serd. The first is kept.
  template <typename Work>
  static SerdStatus guarded(void* handle, Work work) {
    TurtleReader& self = *static_cast<TurtleReader*>(handle);
    try {
      if (!self.failure_) work(self);
    } catch (const std::exception&) {
      self.failure_ = std::current_exception();
    }
    return self.failure_ ? SERD_ERR_UNKNOWN : SERD_SUCCESS;
  }

  static std::size_t next_byte(void* byte, std::size_t /*size*/, std::size_t /*count*/, void* handle) {
    bool has_byte = false;
    guarded(handle, [&](TurtleReader& self) { has_byte = self.take(*static_cast<char*>(byte)); });
    return has_byte ? 1 : 0;
  }
  static SerdStatus on_base(void* handle, const SerdNode* iri) {
    return serd_env_set_base_uri(static_cast<TurtleReader*>(handle)->prefixes_.get(), iri);
  }
  static SerdStatus on_prefix(void* handle, const SerdNode* name, const SerdNode* iri) {
    return serd_env_set_prefix(static_cast<TurtleReader*>(handle)->prefixes_.get(), name, iri);
  }
  static SerdStatus on_triple(void* handle, SerdStatementFlags /*flags*/, const SerdNode* /*graph*/,
                              const SerdNode* subject, const SerdNode* relation, const SerdNode* object,
                              const SerdNode* type, const SerdNode* language) {
    return guarded(handle, [&](TurtleReader& self) {
      const std::array names{
          self.name_of(*subject), self.name_of(*relation),
          object->type == SERD_LITERAL ? self.literal_name(*object, type, language) : self.name_of(*object)};
      for (const std::string& name : names) {
        if (name.find(wam::kBadByte) != std::string::npos) self.fail(self.source_.bad_byte_message());
      }
      self.sink_({names[0], names[1], names[2]}, self.at_.line);
    });
  }
  static SerdStatus on_error(void* handle, const SerdError* error) {
    return guarded(handle, [&](const TurtleReader& self) {
      std::array<char, 256> message{};
      std::vsnprintf(message.data(), message.size(), error->fmt, *error->args);
      std::string text(absl::StripAsciiWhitespace(message.data()));
      std::erase_if(text,
                    [](char letter) { return !absl::ascii_isprint(static_cast<unsigned char>(letter)); });
      self.fail(self.last_ == wam::kBadByte ? self.source_.bad_byte_message() : text);
    });
  }

  bool take(char& byte) {
    if (lines_.empty()) lines_ = source_.next_lines();
    has_ended_ = lines_.empty();
    if (has_ended_) return false;
    if (last_ == '\n') at_ = {at_.line + 1, 0};
    byte = last_ = lines_.front();
    at_.column += (static_cast<unsigned char>(byte) & 0xC0) != 0x80 ? 1 : 0;
    lines_.remove_prefix(1);
    return true;
  }

  [[noreturn]] void fail(std::string message) const {
    throw wam::SourceError({source_.name(), at_}, std::move(message));
  }

  std::string name_of(const SerdNode& node) {
    const std::string_view text = text_of(node);
    if (node.type == SERD_BLANK) return blank_name(text);
    SerdNode expanded = serd_env_expand_node(prefixes_.get(), &node);
    const std::unique_ptr<SerdNode, decltype(&serd_node_free)> owner(&expanded, serd_node_free);
    if (node.type == SERD_URI)
      return std::string(
          names_.of_iri(expanded.buf != nullptr ? text_of(expanded) : text, fmt::format("<{}>", text)));
    if (expanded.buf == nullptr) fail(fmt::format("the prefix of {} is not declared", text));
    return std::string(names_.of_iri(text_of(expanded), text));
  }

  // serd calls its own nodes b1, b2 and so on, and gives such a label of the file's a capital.
  std::string blank_name(std::string_view label) const {
    const bool is_numbered = label.size() > 1 && absl::ascii_isdigit(static_cast<unsigned char>(label[1]));
    if (is_numbered && label.front() == 'b') return fmt::format("[{}.{}]", file_, label.substr(1));
    if (is_numbered && label.front() == 'B') return fmt::format("_:b{}", label.substr(1));
    return fmt::format("_:{}", label);
  }

  std::string literal_name(const SerdNode& value, const SerdNode* type, const SerdNode* language) {
    std::string name =
        '"' +
        absl::StrReplaceAll(
            std::string(text_of(value)),
            {{"\\", R"(\\)"}, {"\"", R"(\")"}, {"\n", R"(\n)"}, {"\r", R"(\r)"}, {"\t", R"(\t)"}}) +
        '"';
    if (language != nullptr && language->buf != nullptr)
      return fmt::format("{}@{}", name, text_of(*language));
    if (type == nullptr || type->buf == nullptr) return name;
    // A literal without a type has this one.
    const std::string type_name = name_of(*type);
    return type_name == names_.of_written("<http://www.w3.org/2001/XMLSchema#string>")
               ? name
               : name + "^^" + type_name;
  }

  wam::Source& source_;
  RdfNames& names_;
  const TripleSink& sink_;
  std::size_t file_;
  std::unique_ptr<SerdEnv, decltype(&serd_env_free)> prefixes_{serd_env_new(nullptr), serd_env_free};
  std::string_view lines_;
  wam::Position at_{1, 0};
  char last_ = ' ';
  bool has_ended_ = false;
  std::exception_ptr failure_;
};

}  // namespace

void read_turtle(wam::Source& source, RdfNames& names, const TripleSink& sink) {
  TurtleReader(source, names, sink).read();
}

}  // namespace hotpack::runtime
