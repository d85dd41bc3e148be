package org.locsip.pem;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** A file that may hold blocks of RFC 7468. Each failure is one line that names the file. */
public final class Pem {
  private static final int MAX_BYTES = 4 << 20;
  private static final Pattern CUT_IN_A_BEGIN_LINE =
      Pattern.compile("\\n(-{1,4}|-{5}(B[A-Z ]*-{0,4})?)\\z");

  private final Path file;
  private final byte[] bytes;
  private final String text;

  public Pem(Path file) throws IOException {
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

  public byte[] bytes() {
    return bytes.clone();
  }

  public boolean has(String label) {
    return begin(label).find();
  }

  /** In PKCS #8, or with the header of RFC 1421 4.6.1.1 as OpenSSL's traditional forms are. */
  boolean hasEncryptedKey() {
    return has("ENCRYPTED PRIVATE KEY") || text.contains("Proc-Type: 4,ENCRYPTED");
  }

  /** The content of each block whose label matches this regular expression. */
  public List<byte[]> blocks(String label) throws IOException {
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

  /** The certificates, in the file's order. There is at least one. */
  public List<X509Certificate> certificates() throws IOException {
    List<X509Certificate> found = new ArrayList<>();
    try {
      CertificateFactory factory = CertificateFactory.getInstance("X.509");
      for (byte[] block : blocks("CERTIFICATE")) {
        found.add((X509Certificate) factory.generateCertificate(new ByteArrayInputStream(block)));
      }
    } catch (CertificateException e) {
      throw fault("holds a damaged certificate");
    }
    if (found.isEmpty()) {
      throw fault("holds no PEM certificate");
    }
    if (CUT_IN_A_BEGIN_LINE.matcher(text.substring(text.lastIndexOf("-----END "))).find()) {
      throw fault("is cut off or damaged");
    }
    return List.copyOf(found);
  }

  /** Without a cause, since a failed start shows only the innermost. */
  public IOException fault(String what) {
    return new IOException((file + " " + what).replaceAll("\\p{Cntrl}", " "));
  }

  private Matcher begin(String label) {
    return Pattern.compile("-----BEGIN (?:" + label + ")-----").matcher(text);
  }
}
