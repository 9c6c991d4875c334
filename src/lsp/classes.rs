//! The protocol's names for the classes of tokens, symbols and completions.

use crate::editor::Class;
use lsp_types::{CompletionItemKind, SemanticTokenType, SymbolKind};

/// A token is sent as its position here. Only standard types occur, so that every theme has colours for them.
pub(super) const TOKEN_TYPES: [(Class, SemanticTokenType); 15] = [
    (Class::Keyword, SemanticTokenType::KEYWORD),
    (Class::Symbol, SemanticTokenType::OPERATOR),
    (Class::Comment, SemanticTokenType::COMMENT),
    (Class::Pragma, SemanticTokenType::DECORATOR),
    (Class::Number, SemanticTokenType::NUMBER),
    (Class::Text, SemanticTokenType::STRING),
    (Class::Hole, SemanticTokenType::MACRO),
    (Class::Module, SemanticTokenType::NAMESPACE),
    (Class::Data, SemanticTokenType::TYPE),
    (Class::Record, SemanticTokenType::STRUCT),
    (Class::Constructor, SemanticTokenType::ENUM_MEMBER),
    (Class::Field, SemanticTokenType::PROPERTY),
    (Class::Function, SemanticTokenType::FUNCTION),
    (Class::Bound, SemanticTokenType::VARIABLE),
    (Class::Generalized, SemanticTokenType::TYPE_PARAMETER),
];

pub(super) fn token_type(class: Class) -> u32 {
    TOKEN_TYPES.iter().take_while(|(listed, _)| *listed != class).count() as u32
}

pub(super) fn kinds(class: Class) -> (SymbolKind, CompletionItemKind) {
    match class {
        Class::Module => (SymbolKind::MODULE, CompletionItemKind::MODULE),
        Class::Data => (SymbolKind::ENUM, CompletionItemKind::ENUM),
        Class::Record => (SymbolKind::STRUCT, CompletionItemKind::STRUCT),
        Class::Constructor => (SymbolKind::CONSTRUCTOR, CompletionItemKind::CONSTRUCTOR),
        Class::Field => (SymbolKind::FIELD, CompletionItemKind::FIELD),
        Class::Function => (SymbolKind::FUNCTION, CompletionItemKind::FUNCTION),
        _ => (SymbolKind::VARIABLE, CompletionItemKind::VARIABLE),
    }
}
