#include "llvmgen/rules/scan_emitter.hpp"

#include "llvmgen/ir/cells.hpp"
#include "llvmgen/ir/lookups.hpp"

namespace hotpack::llvmgen {
namespace {

using Local = FunctionBuilder::Local;
using Odds = FunctionBuilder::Odds;

class ScanEmitter {
 public:
  ScanEmitter(RuleBuilder& ir, Variables& variables, Paths& paths, UnifyEmitter& terms,
              const cfjit::Operation& scan)
      : ir_(ir),
        variables_(variables),
        paths_(paths),
        terms_(terms),
        scan_(scan),
        cursor_(scan.variable),
        end_(scan.variable + 1) {}

  void run(VariableBits live) {
    ir_.when(ir_.is_out_of_fuel(), [&] { ir_.call(layout::kRefuelRule); }, Odds::Rare);
    for (const Operand& argument : scan_.operands) {
      add_variables(argument, live);
      if (!terms_.is_fresh(argument)) terms_.deref(terms_.build(argument));
    }
    find_rows(read_inputs());
    paths_.fail_unless(has_rows());

    BasicBlock* const head = ir_.begin("row");
    Value* const row = variables_.get(cursor_).cell;
    const std::vector<Input> inputs = read_inputs();
    skip_to_candidate(ir_.CreateAdd(row, row_bytes()), inputs);
    live.set(cursor_, end_ + 1);
    llvm::BranchInst::Create(head, paths_.delay_choice(live, has_rows()).block);
    unify_with(row, inputs);
  }

 private:
  // An argument that is not fresh.
  struct Input {
    std::size_t column;
    Term term;
    // Whether it can be compared with a row's cell as it is.
    Value* is_known;
  };

  Value* row_bytes() {
    return ir_.word(wam::Table::width_for(scan_.operands.size(), scan_.number == 1) * sizeof(gc::Cell));
  }
  Value* has_rows() { return ir_.CreateICmpNE(variables_.get(cursor_).cell, variables_.get(end_).cell); }

  // The arguments have been dereferenced.
  std::vector<Input> read_inputs() {
    std::vector<Input> inputs;
    for (std::size_t column = 0; column < scan_.operands.size(); ++column) {
      if (terms_.is_fresh(scan_.operands[column])) continue;
      const Term term = terms_.build(scan_.operands[column]);
      inputs.push_back({column, term, column < wam::kKnowableColumns ? is_interned(term) : ir_.getFalse()});
    }
    return inputs;
  }

  // A term outside the heap is a table's own, unless it is an attributed variable.
  Value* is_interned(const Term& term) {
    if (term.known.is_interned()) return ir_.getTrue();
    const Local known(ir_, is_immediate(ir_, term.cell), "known");
    ir_.when(
        ir_.CreateNot(known.get()),
        [&] {
          Value* const is_outside = ir_.CreateOr(ir_.CreateICmpULT(term.cell, ir_.get(layout::kHeapBase)),
                                                 ir_.CreateICmpUGE(term.cell, ir_.heap_top()));
          known.set(ir_.CreateAnd(is_outside, ir_.CreateNot(has_tag(ir_, term.cell, gc::Tag::Ref))));
        },
        Odds::Rare);
    return known.get();
  }

  void find_rows(const std::vector<Input>& inputs) {
    TableCall call{ir_.blank_pointer(scan_.blank), scan_.operands.size(), scan_.number == 1, {}, ir_.word(0)};
    for (const auto& [column, term, is_known] : inputs) {
      call.inputs.emplace_back(column, term.cell);
      call.known = ir_.CreateOr(ir_.CreateSelect(is_known, ir_.word(wam::column_bit(column)), ir_.word(0)),
                                call.known);
    }
    const auto [first, end] = emit_find_rows(ir_, ir_.machine(), call, [&] {
      return ir_.call_quiet(layout::kFindRows, {call.table, call.known});
    });
    // The collector takes these for references that point outside the heap.
    variables_.set(end_, {ir_.CreatePtrToInt(end, ir_.getInt64Ty())});
    skip_to_candidate(ir_.CreatePtrToInt(first, ir_.getInt64Ty()), inputs);
  }

  // Sets the cursor to the first row from there that agrees with the known arguments, or to the end.
  void skip_to_candidate(Value* from, const std::vector<Input>& inputs) {
    variables_.set(cursor_, {from});
    if (inputs.empty()) return;
    BasicBlock* const found = ir_.block("candidate");
    BasicBlock* const head = ir_.begin("skip");
    Value* const row = variables_.get(cursor_).cell;
    ir_.jump_unless(has_rows(), found);
    Value* differs = ir_.getFalse();
    for (const auto& [column, term, is_known] : inputs)
      differs = ir_.CreateOr(
          differs, ir_.CreateAnd(ir_.CreateICmpNE(ir_.load(row, layout::cell(column)), term.cell), is_known));
    ir_.jump_unless(differs, found);
    variables_.set(cursor_, {ir_.CreateAdd(row, row_bytes())});
    ir_.CreateBr(head);
    ir_.SetInsertPoint(found);
  }

  void unify_with(Value* row, const std::vector<Input>& inputs) {
    auto input = inputs.begin();
    for (std::size_t column = 0; column < scan_.operands.size(); ++column) {
      const Term cell{ir_.load(row, layout::cell(column)), {KnownType::Kind::Interned}};
      if (input == inputs.end() || input->column != column) {
        terms_.match(cell, scan_.operands[column]);
      } else {
        unify_unless_known(*input++, cell);
      }
    }
  }

  void unify_unless_known(const Input& input, const Term& cell) {
    if (input.is_known == ir_.getTrue()) return;
    BasicBlock* const known = ir_.block("known");
    Edges done{paths_.fork(known)};
    ir_.jump_if(input.is_known, known, Odds::Usual);
    if (input.term.source && !input.term.known.is_bound())
      done.front().known[*input.term.source] = {KnownType::Kind::Bound};
    terms_.unify(input.term, cell);
    terms_.rejoin(std::move(done));
  }

  RuleBuilder& ir_;
  Variables& variables_;
  Paths& paths_;
  UnifyEmitter& terms_;
  const cfjit::Operation& scan_;
  std::uint32_t cursor_;
  std::uint32_t end_;
};

}  // namespace

void emit_scan(RuleBuilder& ir, Variables& variables, Paths& paths, UnifyEmitter& terms,
               const cfjit::Operation& scan, const VariableBits& live) {
  ScanEmitter(ir, variables, paths, terms, scan).run(live);
}

}  // namespace hotpack::llvmgen
