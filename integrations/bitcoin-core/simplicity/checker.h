// What the hooks need of a validator of Simplicity.

#ifndef BITCOIN_SIMPLICITY_CHECKER_H
#define BITCOIN_SIMPLICITY_CHECKER_H

#include <primitives/transaction.h>
#include <simplicity/settings.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

namespace simplicity {

//! A transaction, and the output that each of its inputs spends.
struct Spending {
    const CTransaction* tx;
    std::vector<const CTxOut*> spent;
};

struct Request {
    //! Core has already checked the taproot commitments.
    bool commitments_hold;
    bool fill_cache;
    //! Only a request for one transaction may have any.
    Limits limits{};
};

struct Answer {
    enum Kind { VALID, INVALID, NON_STANDARD, UNDECIDED };

    Kind kind{UNDECIDED};
    //! For INVALID and NON_STANDARD: the transaction and any one input to blame, and the name of the error or refusal.
    const CTransaction* tx{nullptr};
    std::optional<uint32_t> input{};
    std::string name{};
    //! The reason in words, for anything but VALID.
    std::string sentence{};
};

class Checker
{
public:
    virtual ~Checker() = default;

    //! VALID only if each input that IsSpend() picks was found valid. An invalid input outranks an undecided one.
    virtual Answer Check(std::span<const Spending> spendings, const Request& request) = 0;
};

//! Defined by the one checker that an executable links. Throws std::runtime_error on failure.
std::unique_ptr<Checker> MakeChecker(const Settings& settings, int script_workers);

//! What the chainstate manager holds.
struct Plugin {
    Settings settings;
    std::unique_ptr<Checker> checker;
};

} // namespace simplicity

#endif // BITCOIN_SIMPLICITY_CHECKER_H
