//! What the node says of its chain.

use bitcoin::BlockHash;
use serde::Deserialize;
use serde_json::json;

use super::rpc::{Client, RpcError};
use crate::{ChainId, ChainKind};

const PUBLIC_SIGNET_CHALLENGE: &str = "512103ad5e0edad18cb1f0fc0d28a3d4f1f3e445640337489abb10404f2d1e086be430\
    210359ef5021964fe22d6f8e05b2463c9540ce96883fe3b278760f048f5189f2e6c452ae";

/// The answer to `getblockchaininfo`.
#[derive(Deserialize)]
pub(super) struct ChainInfo {
    #[serde(rename = "chain")]
    pub(super) name: Option<String>,
    #[serde(rename = "blocks")]
    pub(super) tip: u32,
    #[serde(rename = "initialblockdownload")]
    pub(super) is_catching_up: bool,
    /// Older nodes do not give it.
    pub(super) signet_challenge: Option<String>,
    /// Signed blocks have none.
    #[cfg(feature = "liquid")]
    difficulty: Option<serde::de::IgnoredAny>,
}

impl ChainInfo {
    pub(super) fn id(&self, genesis: BlockHash) -> ChainId {
        #[cfg(feature = "liquid")]
        if self.difficulty.is_none()
            && self.name.as_ref().is_some_and(|name| bitcoin::Network::from_core_arg(name).is_err())
        {
            return ChainId::new(ChainKind::Elements, Some(genesis));
        }
        ChainId::new(ChainKind::Bitcoin, Some(genesis))
    }

    pub(super) fn may_be_custom_signet(&self) -> bool {
        (self.name.as_deref() == Some("signet") || self.signet_challenge.is_some())
            && self.signet_challenge.as_deref() != Some(PUBLIC_SIGNET_CHALLENGE)
    }
}

/// The height from which Simplicity's rules hold.
#[derive(Clone, Copy)]
pub(super) enum Activation {
    At(u32),
    /// They do not hold yet, nor for the block that comes next.
    NotBefore(u32),
}

impl Activation {
    pub(super) fn ask(node: &Client) -> Result<Self, RpcError> {
        #[derive(Deserialize)]
        struct Answer {
            height: u32,
            deployments: Deployments,
        }
        #[derive(Deserialize)]
        struct Deployments {
            simplicity: Option<Deployment>,
        }
        #[derive(Deserialize)]
        struct Deployment {
            /// For the next block.
            active: bool,
            height: Option<u32>,
        }
        const METHOD: &str = "getdeploymentinfo";
        let Answer { height: tip, deployments } = node.call(METHOD, json!([]))?;
        match deployments.simplicity {
            Some(Deployment { height: Some(height), .. }) => Ok(Self::At(height)),
            Some(Deployment { active: true, .. }) => {
                Err(RpcError::malformed(METHOD, "simplicity has no height"))
            }
            _ => Ok(Self::NotBefore(tip.saturating_add(2))),
        }
    }

    /// No block below it is judged.
    pub(super) fn height(self) -> u32 {
        let (Self::At(height) | Self::NotBefore(height)) = self;
        height
    }

    pub(super) fn known(self) -> Option<u32> {
        matches!(self, Self::At(_)).then(|| self.height())
    }
}
