"""The words of the press run and its report."""
