package org.locsip.client;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import java.util.UUID;
import org.apache.james.mime4j.MimeException;
import org.apache.james.mime4j.stream.EntityState;
import org.apache.james.mime4j.stream.MimeConfig;
import org.apache.james.mime4j.stream.MimeTokenStream;
import org.apache.james.mime4j.stream.NameValuePair;
import org.apache.james.mime4j.stream.RawBody;
import org.apache.james.mime4j.stream.RawField;
import org.apache.james.mime4j.stream.RawFieldParser;
import org.apache.james.mime4j.stream.RecursionMode;
import org.jspecify.annotations.Nullable;
import org.locsip.location.xml.InvalidDocumentException;

/** A message's body, or one part of it. The names of its headers are not case-sensitive. */
@SuppressWarnings("ArrayRecordComponent")
record MimePart(Map<String, String> headers, byte[] content) {
  private static final String TYPE = "Content-Type";
  private static final String ID = "Content-ID";

  /** A list has a part for each member, so only the size of a message limits their number. */
  private static final MimeConfig STRICT =
      MimeConfig.custom()
          .setStrictParsing(true)
          .setMaxLineLen(-1)
          .setMaxPartCount(-1)
          .setMaxTotalHeaderCount(-1)
          .setMaxTotalHeaderLen(-1)
          .build();

  MimePart(String type, byte[] content) {
    this(Map.of(TYPE, type), content);
  }

  /** Nothing, the one part, or a multipart/mixed of them all. */
  static @Nullable MimePart together(List<MimePart> parts) {
    if (parts.size() < 2) {
      return parts.isEmpty() ? null : parts.get(0);
    }
    return multipart("multipart/mixed", parts);
  }

  /** This, or a multipart/related of this root and the objects that it refers to (RFC 2387). */
  MimePart with(Map<String, MimeObject> objects) {
    List<MimePart> parts = new ArrayList<>(List.of(this));
    objects.forEach(
        (id, object) -> {
          if (!id.matches("[!-~&&[^<>]]+") || !object.contentType().matches("[ -~]+/[ -~]+")) {
            throw new IllegalArgumentException("an object needs a plain Content-ID and type");
          }
          Map<String, String> fields = Map.of(TYPE, object.contentType(), ID, "<" + id + ">");
          parts.add(new MimePart(fields, object.content()));
        });
    return objects.isEmpty() ? this : multipart("multipart/related;type=\"" + type() + '"', parts);
  }

  private static MimePart multipart(String type, List<MimePart> parts) {
    String boundary = UUID.randomUUID().toString();
    ByteArrayOutputStream body = new ByteArrayOutputStream();
    for (MimePart part : parts) {
      String head = "--" + boundary + "\r\n" + String.join("\r\n", part.headerLines()) + "\r\n\r\n";
      body.writeBytes(head.getBytes(UTF_8));
      body.writeBytes(part.content);
      body.writeBytes("\r\n".getBytes(UTF_8));
    }
    body.writeBytes(("--" + boundary + "--\r\n").getBytes(UTF_8));
    return new MimePart(type + ";boundary=\"" + boundary + '"', body.toByteArray());
  }

  List<String> headerLines() {
    return headers.keySet().stream().sorted().map(name -> name + ": " + header(name)).toList();
  }

  /** In lower case, without parameters. */
  String type() {
    return header(TYPE).replaceFirst(";.*", "").strip().toLowerCase(Locale.ROOT);
  }

  MimeObject asObject() {
    // RFC 2045 5.2.
    return new MimeObject(header(TYPE).isEmpty() ? "text/plain" : header(TYPE), content);
  }

  /** The Content-ID without its angle brackets, or empty. */
  String id() {
    return withoutBrackets(header(ID));
  }

  /** The parts of a multipart, with the root of RFC 2387 first. */
  List<MimePart> parts() throws InvalidDocumentException {
    MimeTokenStream tokens = new MimeTokenStream(STRICT);
    tokens.parseHeadless(new ByteArrayInputStream(content), header(TYPE));
    String start = withoutBrackets(parameter("start"));
    List<MimePart> parts = new ArrayList<>();
    Map<String, String> fields = new TreeMap<>();
    try {
      for (EntityState at = tokens.getState();
          at != EntityState.T_END_OF_STREAM;
          at = tokens.next()) {
        switch (at) {
          case T_START_MULTIPART -> tokens.setRecursionMode(RecursionMode.M_FLAT);
          case T_START_BODYPART -> fields = new TreeMap<>(String.CASE_INSENSITIVE_ORDER);
          case T_FIELD ->
              fields.putIfAbsent(tokens.getField().getName(), tokens.getField().getBody());
          case T_BODY -> {
            MimePart part = new MimePart(fields, tokens.getDecodedInputStream().readAllBytes());
            parts.add(!start.isEmpty() && part.id().equals(start) ? 0 : parts.size(), part);
          }
          default -> {}
        }
      }
    } catch (IOException | MimeException | IllegalArgumentException e) {
      throw new InvalidDocumentException("malformed multipart body", e);
    }
    if (parts.isEmpty() || parameter("boundary").isEmpty()) {
      throw new InvalidDocumentException("a multipart body has no parts");
    }
    return parts;
  }

  private String parameter(String name) {
    RawBody type = RawFieldParser.DEFAULT.parseRawBody(new RawField(TYPE, header(TYPE)));
    return type.getParams().stream()
        .filter(parameter -> parameter.getName().equalsIgnoreCase(name))
        .findFirst()
        .map(NameValuePair::getValue)
        .orElse("");
  }

  private String header(String name) {
    return headers.getOrDefault(name, "").strip();
  }

  private static String withoutBrackets(String id) {
    return id.replaceAll("^<|>$", "");
  }
}
