package org.locsip.notifier.model;

import java.io.ByteArrayOutputStream;
import java.nio.charset.StandardCharsets;
import java.util.List;
import java.util.Locale;
import java.util.UUID;

/** Joins parts into one body (RFC 2046 5.1). The boundary is random, so no part can hold it. */
public final class Multipart {
  private Multipart() {}

  public static Part mixed(List<Part> parts) {
    return join("multipart/mixed", parts);
  }

  /** The root is the first part (RFC 2387). */
  public static Part related(List<Part> parts) {
    Part root = parts.get(0);
    String type =
        "multipart/related;type=\""
            + root.contentType().split(";", 2)[0].strip().toLowerCase(Locale.ROOT)
            + "\"";
    boolean named = root.contentId() != null && root.contentId().matches("[\\w.@-]+");
    return join(named ? type + ";start=\"<" + root.contentId() + ">\"" : type, parts);
  }

  private static Part join(String type, List<Part> parts) {
    String boundary = UUID.randomUUID().toString();
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    for (Part part : parts) {
      String id = part.contentId() == null ? "" : "Content-ID: <" + part.contentId() + ">\r\n";
      write(body, "--" + boundary + "\r\nContent-Type: " + part.contentType() + "\r\n");
      write(body, id + "Content-Transfer-Encoding: binary\r\n\r\n");
      body.writeBytes(part.content());
      write(body, "\r\n");
    }
    write(body, "--" + boundary + "--\r\n");
    return new Part(type + ";boundary=" + boundary, null, body.toByteArray());
  }

  private static void write(ByteArrayOutputStream body, String text) {
    body.writeBytes(text.getBytes(StandardCharsets.UTF_8));
  }
}
