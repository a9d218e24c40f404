```yaml
A heading
domain:
  polygon:
  – [0, 0]
  – [1e−1, 0]
  – [0, “max(1, 2)”]
// note
boundary: {default: {value: “atan2(y, 𝜋)”}}
```
