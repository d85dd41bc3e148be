package org.locsip.admin;

import java.io.IOException;
import java.util.List;
import java.util.Optional;
import org.locsip.accounts.Account;
import org.locsip.accounts.AuditLine;

/** The requests of {@code locsip users}. */
public final class AccountRequests {
  private AccountRequests() {}

  /** The role to give. A new account whose role is unchanged is a user's. */
  public enum Role {
    OPERATOR,
    USER,
    UNCHANGED
  }

  public record AddAccount(String name, String password, Role role) implements AdminRequest {
    @Override
    public List<String> run(AdminContext context) throws AdminRefusal, IOException {
      Optional<Account> old = context.accounts().find(name);
      boolean operator =
          role == Role.UNCHANGED ? old.map(Account::operator).orElse(false) : role == Role.OPERATOR;
      Account account;
      try {
        account = context.accounts().add(name, password, operator);
      } catch (IllegalArgumentException e) {
        throw new AdminRefusal(String.valueOf(e.getMessage()));
      }
      AuditLine line = new AuditLine(old.isPresent() ? "account-change" : "account-add");
      context
          .audit()
          .accept(line.with("account", name).with("role", operator ? "operator" : "user"));
      return List.of(
          (old.isPresent() ? "Replaced " : "Added ") + account + " in " + context.place());
    }

    /** Leaves the password out. */
    @Override
    public String toString() {
      return name;
    }
  }

  public record ListAccounts() implements AdminRequest {
    @Override
    public List<String> run(AdminContext context) throws IOException {
      return context.accounts().list().stream().map(Account::toString).toList();
    }
  }

  public record RemoveAccount(String name) implements AdminRequest {
    @Override
    public List<String> run(AdminContext context) throws AdminRefusal, IOException {
      if (!context.accounts().remove(name)) {
        throw new AdminRefusal("there is no account " + name + " in " + context.place());
      }
      context.audit().accept(new AuditLine("account-remove").with("account", name));
      return List.of("Removed " + name + " from " + context.place());
    }
  }
}
