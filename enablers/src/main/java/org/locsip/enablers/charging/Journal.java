package org.locsip.enablers.charging;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;

/** Where records are written, a line each, by one thread. */
interface Journal extends Closeable {

  /** Writes all of the lines or none, and syncs them, so that they survive a power cut. */
  void append(List<String> lines) throws IOException;
}
