#include <simplicity/startup.h>

#include <consensus/params.h>
#include <kernel/chainparams.h>
#include <simplicity/checker.h>
#include <simplicity/settings.h>
#include <util/log.h>
#include <util/time.h>
#include <validation.h>

#include <algorithm>
#include <limits>
#include <stdexcept>
#include <utility>

namespace simplicity {
namespace {

//! Fails as -simplicitytestfault asks. It never turns an answer into VALID or INVALID.
class FaultyChecker final : public Checker
{
public:
    FaultyChecker(std::unique_ptr<Checker> sound, Fault fault) : m_sound{std::move(sound)}, m_fault{fault} {}

    Answer Check(std::span<const Spending> spendings, const Request& request) override
    {
        if (m_fault == Fault::UNDECIDED_BATCHES && spendings.size() == 1) return m_sound->Check(spendings, request);
        while (m_fault == Fault::STALL) {
            LogInfo("The Simplicity checker stalls");
            UninterruptibleSleep(1h);
        }
        return {.kind = Answer::UNDECIDED, .sentence = "-simplicitytestfault asks for it"};
    }

private:
    const std::unique_ptr<Checker> m_sound;
    const Fault m_fault;
};

bool HasHeight(const CChainParams& chain)
{
    return chain.GetConsensus().SimplicityHeight != std::numeric_limits<int>::max();
}

} // namespace

std::optional<std::string> CheckOptions(const ArgsManager& args, const CChainParams& chain)
{
    try {
        ReadSettings(args, chain.GetChainType(), HasHeight(chain));
        return std::nullopt;
    } catch (const std::runtime_error& error) {
        return error.what();
    }
}

std::shared_ptr<const Plugin> StartPlugin(const ArgsManager& args, const CChainParams& chain, int script_workers)
{
    if (!HasHeight(chain)) return nullptr;
    const Settings settings{ReadSettings(args, chain.GetChainType(), /*has_height=*/true)};
    LogInfo("Simplicity is enforced from height %d. Jets see %s scriptSigs, and the taproot commitments of blocks are %s.",
            chain.GetConsensus().SimplicityHeight, settings.empty_script_sigs ? "empty" : "real", settings.hand_over ? "handed over" : "checked by Core");
    auto checker{MakeChecker(settings, std::clamp(script_workers, 0, MAX_SCRIPTCHECK_THREADS))};
    if (settings.fault != Fault::NONE) checker = std::make_unique<FaultyChecker>(std::move(checker), settings.fault);
    return std::make_shared<const Plugin>(Plugin{settings, std::move(checker)});
}

} // namespace simplicity
