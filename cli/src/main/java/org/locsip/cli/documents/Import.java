package org.locsip.cli.documents;

import java.io.IOException;
import java.io.PrintWriter;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.EnumMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.Text;
import org.locsip.cli.config.ServerConnection;
import org.locsip.cli.documents.DocumentsFile.Line;
import org.locsip.settings.Settings;
import org.locsip.xcap.Bulk;
import org.locsip.xcap.Bulk.Document;
import org.locsip.xcap.Bulk.Result;
import org.locsip.xcap.Bulk.Status;

/** One pass over a file of documents, which sends them to the server in batches. */
final class Import {
  private static final int MAX_FAULTS = 20;

  /** A batch this full ends with its last owner, whose rules and lists so change together. */
  private static final int FULL_DOCUMENTS = Bulk.MAX_DOCUMENTS / 2;

  private static final int FULL_CHARACTERS = 512 << 10;
  private static final int MAX_CHARACTERS = 2 << 20;

  private final ServerConnection server;
  private final Path file;
  private final String action;
  private final Map<Status, Integer> counts = new EnumMap<>(Status.class);
  private final Map<Integer, String> faults = new TreeMap<>();
  private final Set<String> claimed = new HashSet<>();
  private final List<Document> batch = new ArrayList<>();
  private final List<Integer> numbers = new ArrayList<>();
  private long characters;

  /** {@code action} is {@code check} or {@code write}. */
  Import(ServerConnection server, Path file, String action) {
    this.server = server;
    this.file = file;
    this.action = action;
  }

  /** Gives up once it has found so many faults that more would not be shown. */
  void run() throws InterruptedException {
    int limit = server.settings().get(Settings.LIMIT_XCAP_DOCUMENT);
    try (DocumentsFile lines = new DocumentsFile(file)) {
      for (Line line = lines.next();
          line != null && faults.size() < MAX_FAULTS;
          line = lines.next()) {
        Document document = line.document();
        if (document == null) {
          faults.put(line.number(), line.fault());
        } else if (length(document) > limit) {
          faults.put(line.number(), "the XCAP document is over the limit of " + limit + " bytes");
        } else {
          add(line.number(), document);
        }
      }
      send();
    } catch (IOException e) {
      throw Failure.reading(file, e);
    }
  }

  int count(Status status) {
    return counts.getOrDefault(status, 0);
  }

  /** Those that have passed. */
  int documents() {
    return count(Status.CREATED) + count(Status.REPLACED) + count(Status.UNCHANGED);
  }

  /** Names the first lines at fault, and returns whether there are any. */
  boolean printFaults(PrintWriter errors) {
    faults.entrySet().stream()
        .limit(MAX_FAULTS)
        .forEach(
            it -> errors.println(Text.oneLine(file + ":" + it.getKey() + ": " + it.getValue())));
    if (faults.size() >= MAX_FAULTS) {
      errors.println(file + ": there may be more faults");
    }
    errors.flush();
    return !faults.isEmpty();
  }

  private void add(int number, Document document) throws InterruptedException {
    boolean full = batch.size() >= FULL_DOCUMENTS || characters >= FULL_CHARACTERS;
    if ((full && !batch.get(batch.size() - 1).owner().equals(document.owner()))
        || batch.size() == Bulk.MAX_DOCUMENTS
        || characters + length(document) > MAX_CHARACTERS) {
      send();
    }
    batch.add(document);
    numbers.add(number);
    characters += length(document);
  }

  private void send() throws InterruptedException {
    if (batch.isEmpty()) {
      return;
    }
    Result[] results = server.read(server.send("POST", Bulk.PATH + action, batch), Result[].class);
    for (int i = 0; i < results.length; i++) {
      String fault = results[i].fault();
      for (String claim : results[i].claims()) {
        fault = claimed.add(claim) ? fault : Bulk.repeated(claim);
      }
      if (fault.isEmpty()) {
        counts.merge(results[i].status(), 1, Integer::sum);
      } else {
        faults.put(numbers.get(i), batch.get(i).owner() + ": " + fault);
      }
    }
    batch.clear();
    numbers.clear();
    characters = 0;
  }

  private static int length(Document document) {
    return document.content() == null ? 0 : document.content().length();
  }
}
