// Reads options as the node would on each chain. The live tests cannot, since they start nodes only on regtest.

#include <common/args.h>
#include <simplicity/settings.h>
#include <simplicity/startup.h>
#include <util/translation.h>

#include <cstdlib>
#include <iostream>
#include <stdexcept>
#include <string>
#include <vector>

const TranslateFn G_TRANSLATION_FUN{nullptr};

namespace {

//! The reading that these options choose, or the complaint.
std::string Outcome(ChainType chain, bool has_height, std::vector<const char*> options)
{
    ArgsManager args;
    simplicity::AddOptions(args);
    options.insert(options.begin(), "bitcoind");
    if (std::string error; !args.ParseParameters(options.size(), options.data(), error)) return error;
    try {
        return simplicity::ReadSettings(args, chain, has_height).empty_script_sigs ? "empty" : "real";
    } catch (const std::runtime_error& error) {
        return error.what();
    }
}

} // namespace

int main()
{
    int passed{0}, failed{0};
    const auto expect{[&](const std::string& outcome, const std::string& start) {
        ++(outcome.starts_with(start) ? passed : failed);
        if (!outcome.starts_with(start)) std::cerr << "expected \"" << start << "\", got \"" << outcome << "\"\n";
    }};
    expect(Outcome(ChainType::REGTEST, true, {}), "real");
    expect(Outcome(ChainType::REGTEST, true, {"-simplicitytestfault=undecided"}), "real");
    for (const ChainType chain : {ChainType::MAIN, ChainType::TESTNET, ChainType::TESTNET4, ChainType::SIGNET}) {
        expect(Outcome(chain, false, {}), "real");
        expect(Outcome(chain, true, {}), "Choose what");
        expect(Outcome(chain, true, {"-simplicityscriptsigs=real"}), "real");
        expect(Outcome(chain, true, {"-simplicityscriptsigs=empty"}), "empty");
        expect(Outcome(chain, true, {"-simplicityscriptsigs=real", "-simplicitytestfault=undecided"}), "-simplicitytestfault may only");
    }
    for (const std::string wrong : {"-simplicityscriptsigs", "-simplicityscriptsigs=none", "-simplicityhandover=true", "-simplicitylibsecp256k1=2",
                                    "-simplicitycache=4096", "-simplicitymaxcost=1e6", "-simplicitymaxcells=-1",
                                    "-simplicitymaxtotalcost=4294967296", "-simplicitytestfault=other"}) {
        expect(Outcome(ChainType::REGTEST, true, {wrong.c_str()}), wrong.substr(0, wrong.find('=')) + " must be");
    }
    std::cout << passed << " passed, " << failed << " failed\n";
    return failed ? EXIT_FAILURE : EXIT_SUCCESS;
}
