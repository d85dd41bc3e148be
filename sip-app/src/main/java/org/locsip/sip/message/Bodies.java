package org.locsip.sip.message;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.zip.GZIPInputStream;
import java.util.zip.Inflater;
import java.util.zip.InflaterInputStream;
import org.apache.james.mime4j.MimeException;
import org.apache.james.mime4j.stream.EntityState;
import org.apache.james.mime4j.stream.MimeConfig;
import org.apache.james.mime4j.stream.MimeTokenStream;
import org.apache.james.mime4j.stream.RecursionMode;
import org.jspecify.annotations.Nullable;

/** Takes a request's raw body apart: undoes its compression, and opens multiparts (RFC 5621). */
public final class Bodies {
  private static final int MAX_NESTING = 4;
  private static final MimeConfig STRICT =
      MimeConfig.custom().setStrictParsing(true).setMaxLineLen(-1).build();

  /** A body or a part, with the parts in it if it is a multipart. */
  public record Tree(BodyPart part, List<Tree> parts) {
    /** The part that {@code start} names (RFC 2387 3.2), or else the first, or else itself. */
    public Tree root() {
      String start = part.type().parameter("start");
      return parts.stream()
          .filter(inner -> ("<" + inner.part.contentId() + ">").equals(start))
          .findFirst()
          .orElse(parts.isEmpty() ? this : parts.get(0));
    }

    /** The documents in it, at any depth, in their order. */
    public List<BodyPart> documents() {
      return isMultipart(part.type())
          ? parts.stream().flatMap(inner -> inner.documents().stream()).toList()
          : List.of(part);
    }
  }

  private final int limit;

  /** What may still be inflated. It is shared, so many small parts cannot add up past the limit. */
  private int room;

  private Bodies(int limit) {
    this.limit = limit;
    this.room = limit;
  }

  /** The parts in their order; none for an empty body. */
  public static List<BodyPart> read(SipHeaders headers, byte @Nullable [] body, int limit)
      throws SipRefusal {
    Tree tree = readTree(headers, body, limit);
    return tree == null ? List.of() : tree.documents();
  }

  /** Null for an empty body. */
  public static @Nullable Tree readTree(SipHeaders headers, byte @Nullable [] body, int limit)
      throws SipRefusal {
    return body == null || body.length == 0 ? null : new Bodies(limit).open(headers, body, 0);
  }

  private static boolean isMultipart(HeaderValue type) {
    return type.token().equals("multipart/mixed") || type.token().equals("multipart/related");
  }

  private Tree open(SipHeaders headers, byte[] encoded, int depth) throws SipRefusal {
    HeaderValue type =
        headers
            .first("Content-Type")
            .orElseThrow(() -> new SipRefusal(400, "a body needs a Content-Type header"));
    byte[] content = encoded;
    List<String> codings = headers.all("Content-Encoding");
    for (int i = codings.size() - 1; i >= 0; i--) {
      content = decode(codings.get(i).toLowerCase(Locale.ROOT), content);
    }
    if (isMultipart(type) && depth >= MAX_NESTING) {
      throw new SipRefusal(400, "multiparts are nested more than " + MAX_NESTING + " deep");
    }
    return new Tree(
        new BodyPart(type, headers, content),
        isMultipart(type) ? split(type, content, depth + 1) : List.of());
  }

  private List<Tree> split(HeaderValue type, byte[] content, int depth) throws SipRefusal {
    String boundary = type.parameter("boundary");
    if (boundary == null || boundary.isEmpty()) {
      throw new SipRefusal(400, "a multipart body needs a boundary");
    }
    MimeTokenStream tokens = new MimeTokenStream(STRICT);
    tokens.parseHeadless(
        new ByteArrayInputStream(content), "multipart/mixed;boundary=\"" + boundary + "\"");
    List<Tree> parts = new ArrayList<>();
    Map<String, List<String>> fields = new HashMap<>();
    try {
      for (EntityState at = tokens.getState();
          at != EntityState.T_END_OF_STREAM;
          at = tokens.next()) {
        switch (at) {
          // Each part comes whole, since one that is a multipart may be compressed.
          case T_START_MULTIPART -> tokens.setRecursionMode(RecursionMode.M_FLAT);
          case T_START_BODYPART -> fields = new HashMap<>();
          case T_FIELD ->
              fields
                  .computeIfAbsent(tokens.getField().getNameLowerCase(), name -> new ArrayList<>())
                  .add(tokens.getField().getBody().replaceAll("\\p{Cntrl}", " ").strip());
          case T_BODY ->
              parts.add(
                  open(headers(fields), tokens.getDecodedInputStream().readAllBytes(), depth));
          default -> {}
        }
      }
    } catch (IOException | MimeException | IllegalArgumentException e) {
      throw new SipRefusal(400, "malformed multipart body: " + e.getMessage());
    }
    return parts;
  }

  private static SipHeaders headers(Map<String, List<String>> fields) {
    fields.putIfAbsent("content-type", List.of("text/plain")); // RFC 2046 5.1
    return new SipHeaders(name -> fields.getOrDefault(name.toLowerCase(Locale.ROOT), List.of()));
  }

  private byte[] decode(String coding, byte[] bytes) throws SipRefusal {
    // Some senders leave the zlib wrapper of RFC 1950 off their "deflate".
    boolean wrapped = bytes.length > 1 && (bytes[0] & 0x0f) == 8 && checksum(bytes) == 0;
    Inflater inflater = new Inflater(!wrapped);
    try {
      return switch (coding) {
        case "identity" -> bytes;
        case "gzip", "x-gzip" -> inflate(new GZIPInputStream(new ByteArrayInputStream(bytes)));
        case "deflate" ->
            inflate(new InflaterInputStream(new ByteArrayInputStream(bytes), inflater));
        default ->
            throw new SipRefusal(
                415,
                "Content-Encoding " + coding + " is not supported",
                Map.of("Accept-Encoding", "gzip, deflate"));
      };
    } catch (IOException e) {
      throw new SipRefusal(400, "the body is not valid " + coding);
    } finally {
      inflater.end();
    }
  }

  private static int checksum(byte[] zlib) {
    return ((zlib[0] & 0xff) << 8 | (zlib[1] & 0xff)) % 31;
  }

  private byte[] inflate(InputStream compressed) throws IOException, SipRefusal {
    try (compressed) {
      byte[] plain = compressed.readNBytes(room + 1);
      if (plain.length > room) {
        throw new SipRefusal(413, "the inflated body is above the limit of " + limit + " bytes");
      }
      room -= plain.length;
      return plain;
    }
  }
}
