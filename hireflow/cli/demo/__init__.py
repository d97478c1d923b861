"""The demonstration: a hiring round on generated applicants, in a throwaway database."""
