package org.locsip.cli.documents;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.google.gson.Gson;
import com.google.gson.GsonBuilder;
import com.google.gson.Strictness;
import com.google.gson.stream.JsonReader;
import com.google.gson.stream.JsonToken;
import java.io.BufferedInputStream;
import java.io.BufferedReader;
import java.io.Closeable;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.StringReader;
import java.nio.charset.CharacterCodingException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.locsip.cli.common.Failure;
import org.locsip.location.xml.Encodings;
import org.locsip.xcap.Bulk.Document;

/**
 * Documents as JSON Lines: on each line one object with {@code auid}, {@code owner}, {@code name}
 * and {@code content}. It is read a line at a time.
 */
final class DocumentsFile implements Closeable {
  private static final Gson GSON = new GsonBuilder().disableHtmlEscaping().create();
  private static final List<String> FIELDS = List.of("auid", "owner", "name", "content");
  private static final String FORM =
      "expected one whole JSON object with the strings auid, owner, name and content";

  /** Either a document, or why the line is none. */
  record Line(int number, @Nullable Document document, String fault) {}

  private final Path path;
  private final BufferedReader lines;
  private int number;

  DocumentsFile(Path path) throws IOException {
    this.path = path;
    InputStream input = new BufferedInputStream(Files.newInputStream(path));
    input.mark(4);
    byte[] start = input.readNBytes(4);
    input.reset();
    // A decoder reports bytes that a mere charset would replace.
    lines =
        new BufferedReader(
            new InputStreamReader(
                input, Encodings.ofByteOrderMark(start).orElse(UTF_8).newDecoder()));
  }

  static String format(Document document) {
    return GSON.toJson(
        new Document(document.auid(), document.owner(), document.name(), document.content(), null));
  }

  /** Null at the end. Blank lines are passed over. */
  @Nullable Line next() throws IOException {
    try {
      for (String text = lines.readLine(); text != null; text = lines.readLine()) {
        number++;
        if (text.contains("\0")) {
          throw notText();
        }
        // Files that were joined have a byte order mark on other lines than the first.
        String bare = text.replaceFirst("^[\\h\uFEFF]+", "").strip();
        if (!bare.isEmpty()) {
          return parse(bare);
        }
      }
      return null;
    } catch (CharacterCodingException e) {
      throw notText();
    }
  }

  private Failure notText() {
    return new Failure(path + " is not text in UTF-8; unpack it, or save it as UTF-8");
  }

  private Line parse(String text) {
    Map<String, String> fields = new HashMap<>();
    try (JsonReader json = new JsonReader(new StringReader(text))) {
      json.setStrictness(Strictness.STRICT);
      json.beginObject();
      while (json.hasNext()) {
        String name = json.nextName();
        if (!FIELDS.contains(name)) {
          json.skipValue();
        } else if (fields.put(name, json.nextString()) != null) {
          return new Line(number, null, "it has \"" + name + "\" twice");
        }
      }
      json.endObject();
      if (json.peek() != JsonToken.END_DOCUMENT) {
        return new Line(number, null, FORM);
      }
    } catch (IOException | IllegalStateException e) {
      return new Line(number, null, FORM);
    }
    for (String name : FIELDS) {
      if (!fields.containsKey(name)) {
        return new Line(number, null, "it has no \"" + name + '"');
      } else if (!UTF_8.newEncoder().canEncode(fields.get(name))) {
        return new Line(number, null, '"' + name + "\" has half of a surrogate pair");
      }
    }
    List<String> values = FIELDS.stream().map(fields::get).toList();
    return new Line(
        number,
        new Document(
            values.get(0).strip(), values.get(1).strip(), values.get(2), values.get(3), null),
        "");
  }

  @Override
  public void close() throws IOException {
    lines.close();
  }
}
