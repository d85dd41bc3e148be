package org.locsip.cli.boot;

import java.io.ByteArrayOutputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.charset.Charset;
import java.util.Optional;
import java.util.regex.Pattern;

/**
 * WildFly's console output, buffered while it boots, so that a failure can be reported in one line.
 * The log has all of it anyway.
 */
final class BufferedConsole extends OutputStream {
  private static final int MAX_BYTES = 256 * 1024;
  private static final Pattern CAUSE =
      Pattern.compile("Caused by: (?:[\\w.$]+: )*(.+?)(?:\"[,}][^\"]*)?$", Pattern.MULTILINE);
  private static final Pattern ERROR =
      Pattern.compile("^\\S+ (?:ERROR|FATAL) (.+)", Pattern.MULTILINE);

  private final PrintStream console;
  private final ByteArrayOutputStream held = new ByteArrayOutputStream();
  private boolean released;

  BufferedConsole(PrintStream console) {
    this.console = console;
  }

  @Override
  public void write(int octet) {
    write(new byte[] {(byte) octet}, 0, 1);
  }

  @Override
  public synchronized void write(byte[] bytes, int offset, int length) {
    if (released) {
      console.write(bytes, offset, length);
    } else {
      held.write(bytes, offset, Math.min(length, MAX_BYTES - held.size()));
    }
  }

  /** Prints what was held, and lets all the rest through. */
  synchronized void release() {
    released = true;
    console.write(held.toByteArray(), 0, held.size());
    held.reset();
  }

  /** The innermost cause among the errors that are held, if there are any. */
  synchronized Optional<String> failure() {
    String text = held.toString(Charset.defaultCharset());
    return CAUSE
        .matcher(text)
        .results()
        .reduce((outer, inner) -> inner)
        .or(() -> ERROR.matcher(text).results().findFirst())
        .map(found -> found.group(1).replace("\\\"", "\""));
  }
}
