package org.locsip.stress.fuzz;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.List;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import org.locsip.location.xml.InvalidDocumentException;

/**
 * A reader to fuzz, with inputs that it accepts.
 *
 * @param binary whether the samples are bytes, in hexadecimal
 */
record Subject(String name, List<String> samples, boolean binary, Trial trial) {
  Subject(String name, List<String> samples, Trial trial) {
    this(name, samples, false, trial);
  }

  byte[] bytes(String sample) {
    return binary ? HexFormat.of().parseHex(sample) : sample.getBytes(StandardCharsets.UTF_8);
  }

  Supplier<byte[]> mutations(RandomGenerator random) {
    return binary
        ? new ByteMutator(samples.stream().map(this::bytes).toList(), random)::next
        : new Mutator(samples, random)::next;
  }

  /** Reads an input, and uses the result as the server would. */
  interface Trial {
    /** Only a refusal may leave it as an {@link InvalidDocumentException}. */
    void run(byte[] input) throws InvalidDocumentException, IOException;
  }

  /** The samples in a file, which has an empty line between them. */
  static List<String> samples(String file) {
    try (InputStream in = Subject.class.getResourceAsStream(file + ".txt")) {
      return List.of(
          new String(in.readAllBytes(), StandardCharsets.UTF_8).strip().split("\r?\n\r?\n"));
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
  }

  @Override
  public String toString() {
    return name;
  }
}
