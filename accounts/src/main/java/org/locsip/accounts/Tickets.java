package org.locsip.accounts;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Optional;
import org.locsip.location.file.Fsync;

/**
 * One-time logins to the console. Whoever can write to the data folder issues one, as a file that
 * is named by the ticket's hash, and the server deletes that file as it redeems the ticket.
 */
public final class Tickets {
  private static final int TICKET_BYTES = 16;

  private final Path data;
  private final Path folder;

  public Tickets(Path data) {
    this.data = data;
    this.folder = data.resolve("tickets");
  }

  /** A secret that stands for this account's password, once. */
  public String issue(Account account) throws IOException {
    String ticket = SecretFiles.newSecret(TICKET_BYTES);
    SecretFiles.write(data, folder, hash(ticket), account.name());
    return ticket;
  }

  /** The name of the ticket's account, unless the ticket is unknown or used. */
  public Optional<String> redeem(String ticket) throws IOException {
    Path file = folder.resolve(hash(ticket));
    try {
      String name = Files.readString(file);
      // Of two who have read it, only one can delete it.
      Files.delete(file);
      Fsync.of(folder);
      return Optional.of(name);
    } catch (NoSuchFileException e) {
      return Optional.empty();
    }
  }

  private static String hash(String ticket) {
    return DigestAlgorithm.SHA_256.hash(ticket);
  }
}
