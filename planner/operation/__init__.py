"""State in, plan out. Nothing here touches a clock, a socket or a disk."""
