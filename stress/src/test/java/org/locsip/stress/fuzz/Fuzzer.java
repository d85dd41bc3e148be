package org.locsip.stress.fuzz;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import java.util.regex.Pattern;
import org.locsip.location.xml.InvalidDocumentException;

/** Gives one subject mutated inputs. The same seed gives the same inputs, in the same order. */
final class Fuzzer {
  /** Far more than any input needs, even on a busy machine. */
  static final Duration PATIENCE = Duration.ofSeconds(30);

  /** Words for the sender, which fit a Warning header, and are no accident of Java's. */
  private static final Pattern NAMED =
      Pattern.compile("(?!.*(\\wException|java\\.|\\bnull$))(?=.* )[ -~]{10,500}");

  /** The first input with an outcome of its kind that is neither a result nor a named refusal. */
  record Fault(Throwable cause, Path input) {}

  private final Subject subject;
  private final Supplier<byte[]> mutations;
  private final String label;
  private final Duration patience;
  private final Path folder;
  private final Set<String> kinds = new HashSet<>();

  final List<Fault> faults = new ArrayList<>();
  int tried;
  int accepted;
  int refused;

  /** The inputs that show faults are saved in the folder. */
  Fuzzer(Subject subject, long seed, Duration patience, Path folder) {
    this.subject = subject;
    this.mutations = subject.mutations(new SplittableRandom(seed));
    this.label = subject.name() + "-" + seed;
    this.patience = patience;
    this.folder = folder;
  }

  /** Tries more inputs. After a hang it stops, as the subject is still busy. */
  Fuzzer run(int count) throws IOException, InterruptedException {
    for (int i = 0; i < count && !hasHung(); i++) {
      byte[] input = mutations.get();
      tried++;
      Throwable outcome = outcomeOf(input);
      if (outcome == null) {
        accepted++;
      } else if (outcome instanceof InvalidDocumentException
          && NAMED.matcher(String.valueOf(outcome.getMessage())).matches()) {
        refused++;
      } else {
        record(outcome, input);
      }
    }
    return this;
  }

  boolean hasHung() {
    return faults.stream().anyMatch(fault -> fault.cause() instanceof TimeoutException);
  }

  private Throwable outcomeOf(byte[] input) throws InterruptedException {
    FutureTask<Void> trial =
        new FutureTask<>(
            () -> {
              subject.trial().run(input);
              return null;
            });
    Thread thread = new Thread(trial);
    thread.setDaemon(true);
    thread.start();
    try {
      trial.get(patience.toMillis(), TimeUnit.MILLISECONDS);
      return null;
    } catch (ExecutionException e) {
      return e.getCause();
    } catch (TimeoutException hang) {
      hang.setStackTrace(thread.getStackTrace());
      thread.interrupt();
      return hang;
    }
  }

  private void record(Throwable cause, byte[] input) throws IOException {
    List<StackTraceElement> place =
        Arrays.stream(cause.getStackTrace())
            .filter(frame -> frame.getClassName().startsWith("org.locsip"))
            .limit(2)
            .toList();
    if (kinds.add(cause.getClass() + " " + place)) {
      Path file = Files.createDirectories(folder).resolve(label + "-" + tried);
      faults.add(new Fault(cause, Files.write(file, input).toAbsolutePath()));
    }
  }

  @Override
  public String toString() {
    return "%-14s %8d inputs %8d accepted %8d refused %3d kinds of fault"
        .formatted(subject, tried, accepted, refused, faults.size());
  }
}
