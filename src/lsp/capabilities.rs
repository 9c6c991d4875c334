//! What the client and the server agree on at the start.

use super::classes::TOKEN_TYPES;
use super::positions::Encoding;
use lsp_types::*;
use serde_json::Value;

/// What the answers have to heed.
#[derive(Clone, Copy, Default)]
pub(super) struct Client {
    pub encoding: Encoding,
    pub nests_symbols: bool,
}

impl Client {
    /// Reads only what it needs, so that a capability in an unexpected shape does no harm.
    pub fn of(initialize: &Value) -> Client {
        let capabilities = &initialize["capabilities"];
        let offered = capabilities["general"]["positionEncodings"].as_array().into_iter().flatten();
        let known = |name: &Value| Encoding::ALL.into_iter().find(|encoding| name == encoding.kind().as_str());
        Client {
            encoding: offered.filter_map(known).next().unwrap_or_default(),
            nests_symbols: capabilities["textDocument"]["documentSymbol"]["hierarchicalDocumentSymbolSupport"] == true,
        }
    }
}

pub(super) fn of_server(client: Client) -> InitializeResult {
    let synchronisation = TextDocumentSyncOptions {
        open_close: Some(true),
        change: Some(TextDocumentSyncKind::INCREMENTAL),
        ..Default::default()
    };
    let token_types = TOKEN_TYPES.into_iter().map(|(_, token_type)| token_type).collect();
    let tokens = SemanticTokensOptions {
        legend: SemanticTokensLegend { token_types, token_modifiers: Vec::new() },
        full: Some(SemanticTokensFullOptions::Bool(true)),
        ..Default::default()
    };
    let completion =
        CompletionOptions { trigger_characters: Some(vec!["\\".into(), ".".into()]), ..Default::default() };
    let capabilities = ServerCapabilities {
        position_encoding: Some(client.encoding.kind()),
        text_document_sync: Some(synchronisation.into()),
        hover_provider: Some(true.into()),
        definition_provider: Some(OneOf::Left(true)),
        document_highlight_provider: Some(OneOf::Left(true)),
        document_symbol_provider: Some(OneOf::Left(true)),
        semantic_tokens_provider: Some(tokens.into()),
        completion_provider: Some(completion),
        code_action_provider: Some(true.into()),
        ..Default::default()
    };
    let server_info = Some(ServerInfo { name: "rondeau".into(), version: Some(env!("CARGO_PKG_VERSION").into()) });
    InitializeResult { capabilities, server_info }
}
