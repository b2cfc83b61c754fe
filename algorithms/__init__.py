"""The Processing side: parameters, features to and from arrays, styles and reports."""
