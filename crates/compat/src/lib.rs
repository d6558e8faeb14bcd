//! The command lines and files of GIZA++, MGIZA, mkcls, fast_align and symal.
