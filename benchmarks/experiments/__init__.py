"""The six experiments of Zhang, Hua, Yuan and Chen (arXiv:2412.06216). See docs/experiments.md."""
