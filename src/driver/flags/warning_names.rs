//! The names that Agda 2.8 takes after `-W`.

/// They cannot be switched off.
const ERRORS: &str = "\
    AbstractInLetBindings CoInfectiveImport ConfluenceCheckingIncompleteBecauseOfMeta ConstructorDoesNotFitInData \
    CoverageIssue HiddenNotInArgumentPosition InfectiveImport InstanceNotInArgumentPosition InvalidCharacterLiteral \
    MacroInLetBindings MissingDataDeclaration MissingDefinitions NotAllowedInMutual NotStrictlyPositive \
    OverlappingTokensWarning PragmaCompiled RewriteAmbiguousRules RewriteMaybeNonConfluent RewriteMissingRule \
    RewriteNonConfluent SafeFlagEta SafeFlagInjective SafeFlagNoCoverageCheck SafeFlagNoPositivityCheck \
    SafeFlagNoUniverseCheck SafeFlagNonTerminating SafeFlagPolarity SafeFlagPostulate SafeFlagPragma \
    SafeFlagTerminating SafeFlagWithoutKFlagPrimEraseEquality TerminationIssue TooManyArgumentsToSort \
    TopLevelPolarity UnsolvedConstraints UnsolvedInteractionMetas UnsolvedMetaVariables";

const WARNINGS: &str = "\
    AbsurdPatternRequiresAbsentRHS AsPatternShadowsConstructorOrPatternSynonym BuiltinDeclaresIdentifier \
    CantGeneralizeOverSorts ClashesViaRenaming CoinductiveEtaRecord ConflictingPragmaOptions \
    ConfluenceForCubicalNotSupported CoverageNoExactSplit CustomBackendWarning DeprecationWarning DuplicateFields \
    DuplicateRecordDirective DuplicateRewriteRule DuplicateUsing EmptyAbstract EmptyConstructor EmptyField \
    EmptyGeneralize EmptyInstance EmptyMacro EmptyMutual EmptyPolarityPragma EmptyPostulate EmptyPrimitive \
    EmptyPrivate EmptyRewritePragma EmptyWhere FaceConstraintCannotBeHidden FaceConstraintCannotBeNamed \
    FixingCohesion FixingPolarity FixingRelevance FixityInRenamingModule HiddenGeneralize IllformedAsClause \
    InlineNoExactSplit InstanceArgWithExplicitArg InstanceNoOutputTypeName InstanceWithExplicitArg \
    InteractionMetaBoundaries InvalidCatchallPragma InvalidConstructorBlock InvalidCoverageCheckPragma \
    InvalidDisplayForm InvalidNoPositivityCheckPragma InvalidNoUniverseCheckPragma InvalidTerminationCheckPragma \
    InversionDepthReached LibUnknownField MisplacedAttributes MissingTypeSignatureForOpaque ModuleDoesntExport \
    MultipleAttributes NoMain NotARewriteRule NotAffectedByOpaque NotInScope OldBuiltin OpenImportAbstract \
    OpenImportPrivate OptionRenamed PatternShadowsConstructor PlentyInHardCompileTimeMode \
    PolarityPragmasButNotPostulates PragmaCompileErased PragmaCompileList PragmaCompileMaybe PragmaCompileUnparsable \
    PragmaCompileWrong PragmaCompileWrongName PragmaExpectsDefinedSymbol \
    PragmaExpectsUnambiguousConstructorOrFunction PragmaExpectsUnambiguousProjectionOrFunction \
    PragmaNoTerminationCheck RewriteBeforeFunctionDefinition RewriteBeforeMutualFunctionDefinition \
    RewriteBlockedOnProblems RewriteConstructorParametersNotGeneral RewriteContainsUnsolvedMetaVariables \
    RewriteDoesNotTargetRewriteRelation RewriteHeadSymbolContainsMetas RewriteHeadSymbolIsProjectionLikeFunction \
    RewriteHeadSymbolIsTypeConstructor RewriteLHSNotDefinitionOrConstructor RewriteLHSReduces \
    RewriteRequiresDefinitions RewriteVariablesBoundMoreThanOnce RewriteVariablesNotBoundByLHS RewritesNothing \
    ShadowingInTelescope TooManyFields TooManyPolarities UnfoldTransparentName UnfoldingWrongName UnknownAttribute \
    UnknownFixityInMixfixDecl UnknownNamesInFixityDecl UnknownNamesInPolarityPragmas UnknownPolarity \
    UnreachableClauses UnsupportedAttribute UnsupportedIndexedMatch UnusedVariablesInDisplayForm UselessAbstract \
    UselessHiding UselessInline UselessInstance UselessMacro UselessOpaque UselessPatternDeclarationForRecord \
    UselessPragma UselessPrivate UselessPublic UselessTactic UserWarning WarningProblem \
    WithClauseProjectionFixityMismatch WithoutKFlagPrimEraseEquality WrongInstanceDeclaration";

pub(super) fn is_error(name: &str) -> bool {
    ERRORS.split(' ').any(|known| known == name)
}

pub(super) fn all() -> impl Iterator<Item = &'static str> {
    ERRORS.split(' ').chain(WARNINGS.split(' '))
}
