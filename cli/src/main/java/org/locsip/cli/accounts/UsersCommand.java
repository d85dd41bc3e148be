package org.locsip.cli.accounts;

import java.io.Console;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.locsip.accounts.Account;
import org.locsip.accounts.Accounts;
import org.locsip.accounts.AuditLine;
import org.locsip.cli.common.Failure;
import org.locsip.cli.common.Subcommand;
import org.locsip.cli.common.Text;
import org.locsip.cli.config.SettingSources;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;
import picocli.CommandLine.Parameters;

/** Edits the accounts. A change is in force in a running server when the command ends. */
@Command(
    name = "users",
    description = "Manage the accounts for SIP, XCAP and the console.",
    footer = {
      "",
      "Examples:",
      "  locsip users add alice@example.com",
      "  locsip users add admin --operator < password.txt",
      "  locsip users add alice@example.com --no-operator",
      "  locsip users list",
      "  locsip users remove alice@example.com"
    })
public final class UsersCommand extends Subcommand {
  private static final int MAX_INPUT_BYTES = 4096;

  @Command(
      description = {
        "Make an account, or set the password of the one of that name, which keeps its role.",
        "The password is asked for, or read from standard input if that is no terminal."
      })
  void add(
      @Parameters(
              paramLabel = "NAME",
              description = "Such as alice@example.com or +15550100. An operator's may be bare.")
          String name,
      @Option(
              names = "--operator",
              negatable = true,
              description = {
                "May log in to the console, and read and change everyone's documents.",
                "--no-operator takes that role away."
              })
          @Nullable Boolean operator) {
    Path data = data();
    Accounts accounts = accounts(data);
    try {
      Optional<Account> old = accounts.find(name);
      boolean role = operator != null ? operator : old.map(Account::operator).orElse(false);
      String password = context().terminal() ? askPassword(name) : readPassword();
      if (Text.isDamaged(password)) {
        throw new Failure("the password is not in UTF-8");
      }
      Account account = accounts.add(name, password, role);
      AuditLine line = new AuditLine(old.isPresent() ? "account-change" : "account-add");
      audit(data, line.with("account", name).with("role", role ? "operator" : "user"));
      out().println((old.isPresent() ? "Replaced " : "Added ") + account + " in " + place(data));
    } catch (IllegalArgumentException e) {
      throw new Failure(String.valueOf(e.getMessage()), e);
    } catch (IOException e) {
      throw unusable(data, e);
    }
  }

  @Command(description = "List the accounts, one on each line.")
  void list() {
    Path data = data();
    try {
      List<Account> accounts = accounts(data).list();
      accounts.forEach(out()::println);
      if (accounts.isEmpty()) {
        err().println("There are no accounts in " + place(data));
      }
    } catch (IOException e) {
      throw unusable(data, e);
    }
  }

  @Command(description = "Remove an account. The user's documents stay.")
  void remove(@Parameters(paramLabel = "NAME", description = "As listed.") String name) {
    Path data = data();
    try {
      if (!accounts(data).remove(name)) {
        throw new Failure("there is no account " + name + " in " + place(data));
      }
      audit(data, new AuditLine("account-remove").with("account", name));
      out().println("Removed " + name + " from " + place(data));
    } catch (IOException e) {
      throw unusable(data, e);
    }
  }

  @SuppressWarnings("SystemConsoleNull") // Java 17 and 25 give null; 22 to 24 give one that works.
  private static String askPassword(String name) {
    Console console = System.console();
    if (console == null) {
      throw new Failure("cannot ask for a password while the output is redirected: pipe it in");
    }
    char[] password = console.readPassword("Password for %s: ", Text.oneLine(name));
    if (password == null || !Arrays.equals(password, console.readPassword("Again: "))) {
      throw new Failure("the two passwords differ");
    }
    return new String(password);
  }

  private String readPassword() throws IOException {
    byte[] input = context().input().readNBytes(MAX_INPUT_BYTES + 1);
    List<String> lines = Text.decode(input).lines().filter(line -> !line.isEmpty()).toList();
    if (input.length > MAX_INPUT_BYTES || lines.size() > 1) {
      throw new Failure("standard input must hold the password alone, on one short line");
    }
    return lines.isEmpty() ? "" : lines.get(0);
  }

  private Accounts accounts(Path data) {
    return new Accounts(data, new SettingSources(context()).database());
  }

  private String place(Path data) {
    return new SettingSources(context()).database() == null ? data.toString() : "PostgreSQL";
  }

  private Path data() {
    Path data = new SettingSources(context()).dataFolder();
    // A folder that cannot be entered would look as if it held no accounts.
    if (!Files.notExists(data) && !(Files.isDirectory(data) && Files.isExecutable(data))) {
      throw new Failure("cannot enter the data folder " + data);
    }
    return data;
  }

  private static Failure unusable(Path data, IOException cause) {
    return Failure.of("cannot use the accounts in " + data, cause);
  }
}
