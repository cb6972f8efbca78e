// The checker that the benchmark compares simval with: libsimplicity, input by input, through Core's check queue.

#include <simplicity/checker.h>

#include <checkqueue.h>
#include <primitives/transaction.h>
#include <serialize.h>
#include <simplicity/spend.h>

#include <algorithm>
#include <optional>
#include <set>
#include <stdexcept>

extern "C" {
#include <simplicity/bitcoin/env.h>
#include <simplicity/errorCodes.h>

// The package's headers have these under a prefix, or not at all. The oracle's archive has them under these names.
bitcoinTransaction* simplicity_bitcoin_mallocTransaction(const rawBitcoinTransaction*);
void simplicity_bitcoin_freeTransaction(bitcoinTransaction*);
bitcoinTapEnv* simplicity_bitcoin_mallocTapEnv(const rawBitcoinTapEnv*);
void simplicity_bitcoin_freeTapEnv(bitcoinTapEnv*);
bool simplicity_bitcoin_execSimplicity(simplicity_err*, unsigned char* ihr, const bitcoinTransaction*, uint_fast32_t index, const bitcoinTapEnv*,
                                       int64_t min_cost, int64_t budget, const unsigned char* amr, const unsigned char* program, size_t,
                                       const unsigned char* witness, size_t);
}

namespace simplicity {
namespace {

rawBitcoinBuffer Raw(std::span<const unsigned char> bytes)
{
    return {bytes.data(), static_cast<uint32_t>(bytes.size())};
}

rawBitcoinOutput Raw(const CTxOut& output)
{
    return {static_cast<uint64_t>(output.nValue), Raw(output.scriptPubKey)};
}

std::shared_ptr<bitcoinTransaction> MakeHandle(const Spending& spending)
{
    const CTransaction& tx{*spending.tx};
    std::vector<rawBitcoinBuffer> annexes(tx.vin.size());
    std::vector<rawBitcoinInput> inputs;
    for (size_t index{0}; index < tx.vin.size(); ++index) {
        const CTxIn& input{tx.vin[index]};
        const bool has_annex{HasAnnex(input.scriptWitness)};
        if (has_annex) annexes[index] = Raw(std::span{input.scriptWitness.stack.back()}.subspan(1));
        inputs.push_back({has_annex ? &annexes[index] : nullptr, UCharCast(input.prevout.hash.begin()), Raw(*spending.spent[index]),
                          Raw(input.scriptSig), input.prevout.n, input.nSequence});
    }
    std::vector<rawBitcoinOutput> outputs;
    for (const CTxOut& output : tx.vout) outputs.push_back(Raw(output));
    const rawBitcoinTransaction raw{UCharCast(tx.GetHash().begin()), inputs.data(), outputs.data(), static_cast<uint32_t>(inputs.size()),
                                    static_cast<uint32_t>(outputs.size()), tx.version, tx.nLockTime};
    return {simplicity_bitcoin_mallocTransaction(&raw), simplicity_bitcoin_freeTransaction};
}

int64_t ItemSize(size_t len)
{
    return GetSizeOfCompactSize(len) + len;
}

struct InputCheck {
    std::shared_ptr<bitcoinTransaction> handle;
    const CTransaction* tx;
    uint32_t input;

    std::optional<Answer> operator()() const
    {
        const CScriptWitness& witness{tx->vin[input].scriptWitness};
        const auto items{std::span{witness.stack}.first(witness.stack.size() - HasAnnex(witness))};
        if (items.size() != 4 && items.size() != 5) return Answer{Answer::INVALID, tx, input, "WRONG_LENGTH"};
        const auto last{items.last<4>()};
        const auto &values{last[0]}, &program{last[1]}, &script{last[2]}, &control_block{last[3]};

        const int64_t budget = GetSerializeSize(witness.stack) + VALIDATION_WEIGHT_OFFSET;
        int64_t min_cost{0};
        if (items.size() == 5) {
            const auto& padding{items.front()};
            if (std::ranges::any_of(padding, std::identity{})) return Answer{Answer::INVALID, tx, input, "PADDING_NONZERO"};
            min_cost = budget - ItemSize(padding.size()) + (padding.empty() ? 0 : ItemSize(padding.size() - 1));
        }

        const rawBitcoinTapEnv raw{control_block.data(), script.data(), static_cast<unsigned char>(control_block.size() / TAPROOT_CONTROL_NODE_SIZE - 1)};
        const std::unique_ptr<bitcoinTapEnv, decltype(&simplicity_bitcoin_freeTapEnv)> leaf{simplicity_bitcoin_mallocTapEnv(&raw), simplicity_bitcoin_freeTapEnv};
        simplicity_err error;
        if (!handle || !leaf ||
            !simplicity_bitcoin_execSimplicity(&error, nullptr, handle.get(), input, leaf.get(), min_cost, budget, nullptr,
                                               program.data(), program.size(), values.data(), values.size())) {
            return Answer{.kind = Answer::UNDECIDED, .sentence = "libsimplicity ran out of memory"};
        }
        if (error == SIMPLICITY_NO_ERROR) return std::nullopt;
        return Answer{Answer::INVALID, tx, input, SIMPLICITY_ERR_MSG(error)};
    }
};

class LibsimplicityChecker final : public Checker
{
public:
    explicit LibsimplicityChecker(int script_workers) : m_queue{/*batch_size=*/128, script_workers} {}

    Answer Check(std::span<const Spending> spendings, const Request& request) override
    {
        CCheckQueueControl<InputCheck> control{m_queue};
        for (const Spending& spending : spendings) {
            if (m_passed.contains(spending.tx->GetWitnessHash())) continue;
            const auto handle{MakeHandle(spending)};
            std::vector<InputCheck> checks;
            for (uint32_t input{0}; input < spending.spent.size(); ++input) {
                if (IsSpend(spending.tx->vin[input], *spending.spent[input])) checks.push_back({handle, spending.tx, input});
            }
            control.Add(std::move(checks));
        }
        if (auto failure{control.Complete()}) return *failure;
        if (request.fill_cache) {
            for (const Spending& spending : spendings) m_passed.insert(spending.tx->GetWitnessHash());
        }
        return {.kind = Answer::VALID};
    }

private:
    CCheckQueue<InputCheck> m_queue;
    //! Stands for Core's script cache, which would spare the second run if libsimplicity ran inside the interpreter.
    std::set<Wtxid> m_passed;
};

} // namespace

std::unique_ptr<Checker> MakeChecker(const Settings& settings, int script_workers)
{
    if (settings.hand_over || settings.empty_script_sigs || settings.limits.Any()) {
        throw std::runtime_error{"the benchmark's checker has no hand-over, no empty scriptSigs and no limits"};
    }
    return std::make_unique<LibsimplicityChecker>(script_workers);
}

} // namespace simplicity
