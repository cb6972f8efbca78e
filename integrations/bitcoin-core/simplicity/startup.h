// What init.cpp calls.

#ifndef BITCOIN_SIMPLICITY_STARTUP_H
#define BITCOIN_SIMPLICITY_STARTUP_H

#include <memory>
#include <optional>
#include <string>

class ArgsManager;
class CChainParams;

namespace simplicity {

struct Plugin;

void AddOptions(ArgsManager& args);

//! What is wrong with the options, if anything. It starts no thread, so it may run before the daemon forks.
std::optional<std::string> CheckOptions(const ArgsManager& args, const CChainParams& chain);

//! Starts the checker, or gives nothing if Simplicity has no activation height. Throws std::runtime_error on failure.
std::shared_ptr<const Plugin> StartPlugin(const ArgsManager& args, const CChainParams& chain, int script_workers);

} // namespace simplicity

#endif // BITCOIN_SIMPLICITY_STARTUP_H
