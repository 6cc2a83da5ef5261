//! Storing sentences, and reading them and trees back.

use super::compiled::Parser;
use crate::util::{Packer, Unpacker};
use crate::{Error, Forest, Tokens, Tree};

impl Forest {
    /// Its whole sentence as bytes, with the tokens that the lexer chose. To store a forest, store
    /// these: parsing them again gives the forest as it was before any filter. Linear in the text.
    ///
    /// ```
    /// # use cyk_forest::Parser;
    /// let parser = Parser::new(&"S -> S S | 'a'".parse()?)?;
    /// let bytes = parser.parse("a a a")?.sentence_bytes();
    /// assert_eq!(parser.parse(parser.tokens_from_bytes(&bytes)?)?.count()?, 2u32);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    pub fn sentence_bytes(&self) -> Vec<u8> {
        let mut packer = Packer::default();
        self.tokens().pack(&mut packer, self.grammar());
        packer.finish()
    }
}

impl Parser {
    /// The tokens that [`Forest::sentence_bytes`] stored. Linear in the bytes.
    ///
    /// # Errors
    /// If the bytes are damaged, or name a terminal that this grammar lacks.
    pub fn tokens_from_bytes(&self, bytes: &[u8]) -> Result<Tokens, Error> {
        let mut unpacker = Unpacker::new(bytes).ok_or(Error::BadBytes)?;
        Tokens::unpack(&mut unpacker, self.grammar()).ok_or(Error::BadBytes)
    }

    /// The tree that [`Tree::to_bytes`] stored. Nothing is parsed, so it is linear in the bytes.
    ///
    /// # Errors
    /// If the bytes are damaged, or name a symbol or a rule that this grammar lacks.
    pub fn tree_from_bytes(&self, bytes: &[u8]) -> Result<Tree, Error> {
        Tree::from_bytes(bytes, self.grammar(), &self.limits).ok_or(Error::BadBytes)
    }
}
