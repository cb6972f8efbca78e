//! A node's configuration file, `bitcoin.conf` or `elements.conf`, read as the node reads it.

use std::io;
use std::path::Path;

use crate::input::read_text;

/// The settings in the order of the file, each with its section. Those at the top have an empty one.
#[derive(Default)]
pub(super) struct Conf(Vec<Setting>);

struct Setting {
    section: String,
    key: String,
    value: String,
}

impl Conf {
    pub(super) fn read(path: &Path) -> io::Result<Self> {
        read_text(path).map(|text| Self::parse(&text))
    }

    /// Lines that make no sense are left to the node to refuse: a message about one could show a password.
    fn parse(text: &str) -> Self {
        let (mut settings, mut current) = (Vec::new(), "");
        for line in text.lines().filter_map(|line| line.split('#').next()).map(str::trim) {
            if let Some(name) = line.strip_prefix('[').and_then(|line| line.strip_suffix(']')) {
                current = name;
            } else if let Some((name, value)) = line.split_once('=') {
                let (section, key) = name.trim().split_once('.').unwrap_or((current, name.trim()));
                settings.push(Setting {
                    section: section.into(),
                    key: key.into(),
                    value: value.trim().into(),
                });
            }
        }
        Self(settings)
    }

    /// The files that `includeconf` names for `chain`. Their own such lines do not count.
    pub(super) fn includes(&self, chain: &str) -> Vec<String> {
        self.values(chain, "includeconf").chain(self.values("", "includeconf")).map(String::from).collect()
    }

    pub(super) fn append(&mut self, included: Self) {
        self.0.extend(included.0);
    }

    /// The `chain` setting, or the switch that stands for it.
    pub(super) fn chain(&self) -> Option<&str> {
        let switches =
            [("regtest", "regtest"), ("signet", "signet"), ("testnet", "test"), ("testnet4", "testnet4")];
        // Unlike other settings, these go by their last line.
        let last = |key| self.values("", key).last();
        let switched = switches.into_iter().find(|(key, _)| last(key).is_some_and(|value| value != "0"));
        last("chain").or(switched.map(|(_, chain)| chain))
    }

    /// The chain's own section comes before the top of the file, and an earlier line before a later one.
    pub(super) fn get(&self, chain: &str, key: &str) -> Option<&str> {
        // A port at the top is that of the node's default chain only.
        let is_shared = key != "rpcport" || ["main", "liquidv1"].contains(&chain);
        let value = self.values(chain, key).chain(self.values("", key).filter(|_| is_shared)).next();
        value.filter(|value| !value.is_empty())
    }

    fn values(&self, section: &str, key: &str) -> impl Iterator<Item = &str> {
        let wanted = self.0.iter().filter(|setting| setting.section == section && setting.key == key);
        wanted.map(|setting| &setting.value[..]).collect::<Vec<_>>().into_iter()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_section_wins_and_then_the_first_line() {
        let conf = Conf::parse(
            "# rpcuser=comment\r\n rpcuser = top # why\r\nrpcuser=late\nrpcpassword=a=b\nrpcport=1\n\
             signet.rpcport=2\nnonsense\n[regtest]\nrpcuser=own\nrpcpassword=\n[test]\nrpcport=3\n",
        );
        let get = |key| ["main", "signet", "regtest", "test", "liquidv1"].map(|chain| conf.get(chain, key));
        assert_eq!(get("rpcuser"), ["top", "top", "own", "top", "top"].map(Some));
        assert_eq!(get("rpcport"), [Some("1"), Some("2"), None, Some("3"), Some("1")]);
        assert_eq!(get("rpcpassword")[1..3], [Some("a=b"), None]);
    }

    #[test]
    fn the_chain_is_named_or_switched_on_at_the_top() {
        for (text, chain) in [
            ("testnet=1", Some("test")),
            ("regtest=0\nsignet=1", Some("signet")),
            ("chain=mine", Some("mine")),
            ("regtest=1\nregtest=0", None),
            ("[test]\nregtest=1", None),
        ] {
            assert_eq!(Conf::parse(text).chain(), chain, "{text}");
        }
    }
}
