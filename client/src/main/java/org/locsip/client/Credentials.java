package org.locsip.client;

/** What answers a Digest challenge. */
sealed interface Credentials {
  String user();

  record Password(String user, String password) implements Credentials {
    @Override
    public String toString() {
      return user;
    }
  }

  /** Digest AKA, in which the user is the private identity. */
  record Card(String user, Sim sim) implements Credentials {}
}
