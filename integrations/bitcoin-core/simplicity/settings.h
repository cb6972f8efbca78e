// The operator's choices.

#ifndef BITCOIN_SIMPLICITY_SETTINGS_H
#define BITCOIN_SIMPLICITY_SETTINGS_H

#include <util/chaintype.h>

#include <cstddef>
#include <cstdint>

class ArgsManager;

namespace simplicity {

//! The most that the mempool allows. Zero leaves only the limit of consensus.
struct Limits {
    //! These two are of one spend.
    uint32_t cost_milliweight{0};
    uint32_t cells{0};
    //! Of all spends of a transaction together.
    uint32_t total_cost_milliweight{0};

    bool Any() const { return cost_milliweight || cells || total_cost_milliweight; }
};

//! How a test on regtest wants the checker to fail.
enum class Fault {
    NONE,
    UNDECIDED,         //!< It decides nothing.
    UNDECIDED_BATCHES, //!< It decides only one transaction at a time.
    STALL,             //!< It never answers.
};

struct Settings {
    bool empty_script_sigs{false};
    bool hand_over{false};
    bool libsecp256k1{false};
    size_t cache_bytes{0};
    Limits limits{};
    Fault fault{Fault::NONE};
};

//! Throws std::runtime_error if an option is wrong, or is missing where Simplicity has an activation height.
Settings ReadSettings(const ArgsManager& args, ChainType chain, bool has_height);

} // namespace simplicity

#endif // BITCOIN_SIMPLICITY_SETTINGS_H
