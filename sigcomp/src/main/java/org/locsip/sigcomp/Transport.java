package org.locsip.sigcomp;

/** The two kinds of transport differ in how much memory the UDVM gets (RFC 3320 7). */
enum Transport {
  MESSAGE,
  STREAM
}
