package org.locsip.accounts;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.stream.Collectors.joining;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.function.Function;
import java.util.regex.MatchResult;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.locsip.location.identity.UserId;

/** Finds one person in the data folder's logs, and replaces the name there. */
public final class LoggedPerson {
  private static final int BLOCK_BYTES = 1 << 20;
  private static final Pattern RULE_IDS = Pattern.compile("(?<= rules?=)\\S+");

  /** The newest first. It is {@code complete} if the whole log was read. */
  public record Lines(List<String> lines, boolean complete) {}

  /** Whole lines, with a character for each byte. */
  private record Block(long start, String text) {}

  private final Path data;
  private final Pattern name;

  /** The user parts and digits: a line that names the person has one, and so may a rule's id. */
  private final List<String> stems;

  private final Pattern inRuleId;

  public LoggedPerson(Path data, Collection<UserId> person) {
    this.data = data;
    name = Pattern.compile(person.stream().map(LoggedPerson::spellings).collect(joining("|")));
    stems = person.stream().map(user -> user.uri().replaceAll("^\\w+:\\+?|@.*", "")).toList();
    inRuleId =
        Pattern.compile(
            stems.stream()
                .map(stem -> Pattern.quote(stem.replaceAll("[^\\w.]+", "-")))
                .collect(joining("|", "(?<![\\w.])(?:", ")(?![\\w.])")));
  }

  /** As a URI or as an account's name, but not as a part of somebody else's. */
  private static String spellings(UserId user) {
    String rest = user.uri().substring(user.uri().indexOf(':') + 1);
    boolean isAccountName = rest.startsWith("+") || rest.contains("@");
    String start = "(?:(?:sips?|pres|tel):" + (isAccountName ? "|(?<![\\w.%+'!*&$~-]))" : ")");
    String end = user.isTel() ? "(?![\\w*#]|;(?:ext|isub)=)" : "(?![\\w@-]|\\.\\w)";
    return start + Pattern.quote(rest) + end;
  }

  /** Up to {@code limit} of the person's lines, from the audit log's newest {@code maxBytes}. */
  public Lines auditLines(int limit, long maxBytes) throws IOException {
    List<String> found = new ArrayList<>();
    long read = 0;
    for (Path file : new AuditFiles(data).newestFirst()) {
      try (FileChannel in = FileChannel.open(file)) {
        for (long end = in.size(); end > 0; ) {
          if (read >= maxBytes) {
            return new Lines(found, false);
          }
          Block block = blockBefore(in, end);
          List<String> lines = linesIn(block);
          Collections.reverse(lines);
          found.addAll(lines);
          if (found.size() > limit) {
            return new Lines(List.copyOf(found.subList(0, limit)), false);
          }
          read += end - block.start();
          end = block.start();
        }
      } catch (NoSuchFileException e) {
        // It has yet to be begun, or has just passed its retention.
      }
    }
    return new Lines(found, true);
  }

  private List<String> linesIn(Block block) {
    return (mayName(block.text()) ? block.text().lines() : Stream.<String>empty())
        .filter(this::names)
        .map(line -> new String(line.getBytes(ISO_8859_1), UTF_8))
        .collect(Collectors.toCollection(ArrayList::new));
  }

  /**
   * Overwrites the name in every log, cutting or padding the pseudonym to its length. So no file is
   * replaced under those who append to it. Only one thread at a time may call it.
   */
  public void replaceWith(String pseudonym) throws IOException {
    Path folder = data.resolve("log");
    List<String> names;
    List<String> later = SecretFiles.names(folder, any -> true);
    do {
      names = later;
      for (String each : names) {
        if (Files.isRegularFile(folder.resolve(each))) {
          replaceIn(folder.resolve(each), pseudonym);
        }
      }
      // A file that was rotated meanwhile may have been missed.
      later = SecretFiles.names(folder, any -> true);
    } while (!later.equals(names));
  }

  private void replaceIn(Path file, String pseudonym) throws IOException {
    try (FileChannel log = FileChannel.open(file, READ, WRITE)) {
      FileTime modified = Files.getLastModifiedTime(file);
      long size = log.size();
      boolean changed = false;
      for (long end = size; end > 0; ) {
        Block block = blockBefore(log, end);
        String text = mayName(block.text()) ? replaced(block.text(), pseudonym) : block.text();
        if (!text.equals(block.text())) {
          changed = true;
          for (ByteBuffer bytes = ISO_8859_1.encode(text); bytes.hasRemaining(); ) {
            log.write(bytes, block.start() + bytes.position());
          }
        }
        end = block.start();
      }
      if (changed) {
        log.force(true);
        if (log.size() == size) {
          Files.setLastModifiedTime(file, modified); // The retention counts from it.
        }
      }
    } catch (NoSuchFileException e) {
      // It has just been rotated or deleted.
    }
  }

  private String replaced(String lines, String pseudonym) {
    Function<MatchResult, String> fitted =
        found -> {
          int length = found.group().length();
          return Matcher.quoteReplacement((pseudonym + "_".repeat(length)).substring(0, length));
        };
    Function<MatchResult, String> inIds =
        ids -> Matcher.quoteReplacement(inRuleId.matcher(ids.group()).replaceAll(fitted));
    return Stream.of(lines.split("\n", -1))
        .map(
            line ->
                names(line)
                    ? RULE_IDS.matcher(name.matcher(line).replaceAll(fitted)).replaceAll(inIds)
                    : line)
        .collect(joining("\n"));
  }

  private boolean names(String line) {
    return mayName(line) && name.matcher(line).find();
  }

  private boolean mayName(String text) {
    return stems.stream().anyMatch(text::contains);
  }

  private static Block blockBefore(FileChannel file, long end) throws IOException {
    long start = Math.max(0, end - BLOCK_BYTES);
    ByteBuffer bytes = ByteBuffer.allocate((int) (end - start));
    while (bytes.hasRemaining()) {
      if (file.read(bytes, start + bytes.position()) < 0) {
        throw new IOException("a log was cut short while it was being read");
      }
    }
    String text = new String(bytes.array(), ISO_8859_1);
    int firstWhole = start == 0 ? 0 : text.indexOf('\n') + 1;
    int from = firstWhole == text.length() ? 0 : firstWhole;
    return new Block(start + from, text.substring(from));
  }
}
