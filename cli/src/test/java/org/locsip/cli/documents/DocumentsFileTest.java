package org.locsip.cli.documents;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_16;
import static java.nio.charset.StandardCharsets.UTF_16LE;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.IOException;
import java.nio.charset.Charset;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.locsip.cli.documents.DocumentsFile.Line;
import org.locsip.xcap.Bulk.Document;

class DocumentsFileTest {
  private static final Document DOCUMENT =
      new Document(
          "resource-lists", "tel:+15550100", "é", "\uFEFF<a b=\"𝄞\">\r\n\u2028</a> ", null);
  private static final String LINE = DocumentsFile.format(DOCUMENT);

  @TempDir Path folder;

  @Test
  void theContentIsTheSameHoweverTheFileIsSaved() throws IOException {
    assertThat(read(LINE, UTF_8)).containsExactly(new Line(1, DOCUMENT, ""));
    assertThat(read(LINE + "\r\n", UTF_16)).containsExactly(new Line(1, DOCUMENT, ""));
    assertThat(read("\uFEFF \r\n\r\n\uFEFF" + LINE + " \t\r\n\n", UTF_8))
        .containsExactly(new Line(3, DOCUMENT, ""));
  }

  @Test
  void anEncodingThatWouldChangeItIsRefused() {
    for (Charset charset : List.of(ISO_8859_1, UTF_16LE)) {
      assertThatThrownBy(() -> read(LINE, charset)).hasMessageContaining("not text in UTF-8");
    }
  }

  @Test
  void aLineThatIsNoDocumentSaysWhy() throws IOException {
    String text =
        String.join(
            "\n",
            LINE.substring(0, 40),
            LINE + LINE,
            LINE.replace("\"owner\"", "\"user\""),
            LINE.replace("\"auid\"", "\"name\""),
            LINE.replace("é", "\\ud834"));
    assertThat(read(text, UTF_8))
        .allMatch(line -> line.document() == null)
        .extracting(Line::fault)
        .satisfiesExactly(
            fault -> assertThat(fault).contains("one whole JSON object"),
            fault -> assertThat(fault).contains("one whole JSON object"),
            fault -> assertThat(fault).contains("no \"owner\""),
            fault -> assertThat(fault).contains("\"name\" twice"),
            fault -> assertThat(fault).contains("surrogate"));
  }

  private List<Line> read(String text, Charset charset) throws IOException {
    List<Line> lines = new ArrayList<>();
    try (DocumentsFile file =
        new DocumentsFile(Files.write(folder.resolve("d.jsonl"), text.getBytes(charset)))) {
      for (Line line = file.next(); line != null; line = file.next()) {
        lines.add(line);
      }
    }
    return lines;
  }
}
