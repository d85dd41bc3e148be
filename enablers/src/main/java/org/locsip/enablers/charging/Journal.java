package org.locsip.enablers.charging;

import java.io.Closeable;
import java.io.IOException;
import java.util.List;

/** Where records are written, a line each, by one thread. */
interface Journal extends Closeable {

  /** Writes all of the lines or none. They then survive the death of the process. */
  void append(List<String> lines) throws IOException;

  /** Makes them survive the death of the machine too. */
  void sync() throws IOException;
}
