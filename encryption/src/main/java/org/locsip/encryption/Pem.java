package org.locsip.encryption;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A file that may hold blocks of RFC 7468. Each failure is one line that names the file. */
final class Pem {
  private static final int MAX_BYTES = 1 << 20;

  private final Path file;
  private final byte[] bytes;
  private final String text;

  Pem(Path file) throws IOException {
    this.file = file;
    try (InputStream in = Files.newInputStream(file)) {
      bytes = in.readNBytes(MAX_BYTES + 1);
    } catch (IOException e) {
      throw fault("is not a file that can be read");
    }
    if (bytes.length > MAX_BYTES) {
      throw fault("is too large for a PEM file");
    }
    // PEM is ASCII, so without its zero bytes a UTF-16 file reads like any other.
    text = new String(bytes, ISO_8859_1).replace("\0", "");
  }

  byte[] bytes() {
    return bytes;
  }

  boolean has(String label) {
    return begin(label).find();
  }

  /** The content of each block whose label matches this regular expression. */
  List<byte[]> blocks(String label) throws IOException {
    List<byte[]> blocks = new ArrayList<>();
    for (Matcher begin = begin(label); begin.find(); ) {
      int end = text.indexOf('-', begin.end());
      if (!text.startsWith("-----END ", end)) {
        throw fault("is cut off or damaged");
      }
      try {
        blocks.add(Base64.getMimeDecoder().decode(text.substring(begin.end(), end)));
      } catch (IllegalArgumentException e) {
        throw fault("is cut off or damaged");
      }
    }
    return blocks;
  }

  /** Without a cause, since a failed start shows only the innermost. */
  IOException fault(String what) {
    return new IOException((file + " " + what).replaceAll("\\p{Cntrl}", " "));
  }

  private Matcher begin(String label) {
    return Pattern.compile("-----BEGIN (?:" + label + ")-----").matcher(text);
  }
}
