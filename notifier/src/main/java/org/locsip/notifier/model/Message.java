package org.locsip.notifier.model;

/** An immutable value that one node sends to another, or answers it with. */
public interface Message {
  Message DONE = new Done();

  /** The answer that says no more than that the work is done. */
  record Done() implements Message {}
}
