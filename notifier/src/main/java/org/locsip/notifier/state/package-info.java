/** What the notifier needs to outlive a process and to share its Targets among nodes. */
package org.locsip.notifier.state;
