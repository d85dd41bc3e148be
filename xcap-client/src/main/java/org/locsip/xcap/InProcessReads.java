package org.locsip.xcap;

import java.io.IOException;
import org.jspecify.annotations.Nullable;

/**
 * Lets the server read from the built-in XDMS without a socket, which costs several times the read
 * itself. The XDMS offers this while it is deployed. In any other process, reads go over HTTP.
 */
public final class InProcessReads {
  /** The XDMS's answer to a GET. */
  @SuppressWarnings("ArrayRecordComponent") // It is never compared.
  public record Answer(int status, @Nullable String etag, byte[] body) {}

  /** Answers a GET by the server itself, and may wait for the database. */
  public interface Reader {
    /**
     * Reads one document.
     *
     * @param target the path and query after the XCAP root and its slash, not decoded
     * @param unlessEtag the value of If-None-Match
     */
    Answer get(String root, String target, @Nullable String unlessEtag) throws IOException;
  }

  private static volatile @Nullable Reader reader;

  private InProcessReads() {}

  /** Null withdraws the offer. */
  public static void offer(@Nullable Reader offered) {
    reader = offered;
  }

  static @Nullable Reader reader() {
    return reader;
  }
}
