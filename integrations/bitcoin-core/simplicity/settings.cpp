#include <simplicity/settings.h>

#include <common/args.h>
#include <simplicity/startup.h>
#include <tinyformat.h>
#include <util/strencodings.h>

#include <limits>
#include <stdexcept>
#include <string>

namespace simplicity {
namespace {

constexpr uint32_t DEFAULT_CACHE_MIB{32};
constexpr uint32_t MAX_CACHE_MIB{4095};

//! Core's own reader would take "1e6" for 1, and a word for 0.
uint32_t ReadNumber(const ArgsManager& args, const std::string& name, uint32_t fallback, uint32_t max = std::numeric_limits<uint32_t>::max())
{
    const auto text{args.GetArg(name)};
    if (!text) return fallback;
    const auto number{ToIntegral<uint32_t>(*text)};
    if (!number || *number > max) throw std::runtime_error{strprintf("%s must be a whole number from 0 to %u, not '%s'.", name, max, *text)};
    return *number;
}

//! Core's own reader would take "true" for false.
bool ReadSwitch(const ArgsManager& args, const std::string& name)
{
    return args.GetArg(name) == "" || ReadNumber(args, name, /*fallback=*/0, /*max=*/1);
}

bool ReadEmptyScriptSigs(const ArgsManager& args, bool is_required)
{
    const auto reading{args.GetArg("-simplicityscriptsigs")};
    if (!reading && is_required) {
        throw std::runtime_error{"Choose what Simplicity's jets see as scriptSigs, with -simplicityscriptsigs=real or -simplicityscriptsigs=empty. "
                                 "It is a consensus rule, so it must be the choice of the network's other nodes."};
    }
    if (reading && reading != "real" && reading != "empty") {
        throw std::runtime_error{strprintf("-simplicityscriptsigs must be 'real' or 'empty', not '%s'.", *reading)};
    }
    return reading == "empty";
}

Fault ReadFault(const ArgsManager& args, ChainType chain)
{
    const auto fault{args.GetArg("-simplicitytestfault")};
    if (!fault) return Fault::NONE;
    if (chain != ChainType::REGTEST) throw std::runtime_error{"-simplicitytestfault may only be used on regtest."};
    if (fault == "undecided") return Fault::UNDECIDED;
    if (fault == "undecided-batches") return Fault::UNDECIDED_BATCHES;
    if (fault == "stall") return Fault::STALL;
    throw std::runtime_error{strprintf("-simplicitytestfault must be 'undecided', 'undecided-batches' or 'stall', not '%s'.", *fault)};
}

} // namespace

void AddOptions(ArgsManager& args)
{
    const auto add{[&](const std::string& name, const std::string& help, OptionsCategory category, unsigned int flags = 0) {
        args.AddArg(name, help, ArgsManager::ALLOW_ANY | flags, category);
    }};
    add("-simplicityscriptsigs=<reading>", "What Simplicity's jets see as the scriptSig of each input: 'real' or 'empty'. This is a consensus rule. Simplicity itself is activated with -testactivationheight=simplicity@<height>. (default: real on regtest, and none elsewhere)", OptionsCategory::CHAINPARAMS);
    add("-simplicityhandover", "In blocks, have simval check the taproot commitments of Simplicity spends in place of Bitcoin Core, which is faster (default: 0)", OptionsCategory::OPTIONS);
    add("-simplicitylibsecp256k1", "Have libsecp256k1 decide the signatures and taproot commitments of Simplicity spends in place of simval's own arithmetic, which is slower (default: 0)", OptionsCategory::OPTIONS);
    add("-simplicitycache=<n>", strprintf("Remember valid Simplicity spends in <n> MiB, so that a block does not run again what the mempool accepted (default: %u)", DEFAULT_CACHE_MIB), OptionsCategory::OPTIONS);
    add("-simplicitymaxcost=<n>", "Do not relay or mine a Simplicity spend that costs more than <n> milli weight units (default: 0, for no limit)", OptionsCategory::NODE_RELAY);
    add("-simplicitymaxtotalcost=<n>", "Do not relay or mine a transaction whose Simplicity spends cost more than <n> milli weight units together (default: 0, for no limit)", OptionsCategory::NODE_RELAY);
    add("-simplicitymaxcells=<n>", "Do not relay or mine a Simplicity spend that needs more than <n> cells of memory (default: 0, for no limit)", OptionsCategory::NODE_RELAY);
    add("-simplicitytestfault=<fault>", "Make the Simplicity checker fail: 'undecided', 'undecided-batches' or 'stall' (regtest-only)", OptionsCategory::DEBUG_TEST, ArgsManager::DEBUG_ONLY);
}

Settings ReadSettings(const ArgsManager& args, ChainType chain, bool has_height)
{
    return {
        .empty_script_sigs = ReadEmptyScriptSigs(args, /*is_required=*/has_height && chain != ChainType::REGTEST),
        .hand_over = ReadSwitch(args, "-simplicityhandover"),
        .libsecp256k1 = ReadSwitch(args, "-simplicitylibsecp256k1"),
        .cache_bytes = size_t{ReadNumber(args, "-simplicitycache", DEFAULT_CACHE_MIB, MAX_CACHE_MIB)} << 20,
        .limits = {ReadNumber(args, "-simplicitymaxcost", 0), ReadNumber(args, "-simplicitymaxcells", 0), ReadNumber(args, "-simplicitymaxtotalcost", 0)},
        .fault = ReadFault(args, chain),
    };
}

} // namespace simplicity
